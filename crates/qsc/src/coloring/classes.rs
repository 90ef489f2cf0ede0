//! A partition that is split in the time of the part that moves.

/// Each color's members stand side by side in one array.
pub(super) struct Classes {
    order: Vec<u32>,
    places: Vec<Place>,
    /// Where each color starts and ends in `order`.
    spans: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
struct Place {
    color: u32,
    position: u32,
}

impl Classes {
    /// `labels` must use every number from 0 to its largest.
    pub(super) fn new(labels: &[u32]) -> Self {
        let mut spans = vec![(0, 0); labels.iter().max().map_or(0, |&max| max as usize + 1)];
        for &color in labels {
            spans[color as usize].1 += 1;
        }
        let mut start = 0;
        for span in &mut spans {
            start += std::mem::replace(span, (start, start)).1;
        }
        let mut order = vec![0; labels.len()];
        let place = |(v, &color): (usize, &u32)| {
            let position = spans[color as usize].1;
            spans[color as usize].1 += 1;
            order[position as usize] = v as u32;
            Place { color, position }
        };
        let places = labels.iter().enumerate().map(place).collect();
        Self { order, places, spans }
    }

    /// The number of colors.
    #[inline]
    pub(super) fn count(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub(super) fn color(&self, v: u32) -> u32 {
        self.places[v as usize].color
    }

    #[inline]
    pub(super) fn size(&self, color: u32) -> usize {
        let (start, end) = self.spans[color as usize];
        (end - start) as usize
    }

    #[inline]
    pub(super) fn members(&self, color: u32) -> &[u32] {
        let (start, end) = self.spans[color as usize];
        &self.order[start as usize..end as usize]
    }

    /// Moves some members of `color`, not all and each named once, to a new color, and returns it.
    pub(super) fn split_off(&mut self, color: u32, moved: impl IntoIterator<Item = u32>) -> u32 {
        let new = self.spans.len() as u32;
        let end = self.spans[color as usize].1;
        let mut cut = end;
        for v in moved {
            cut -= 1;
            let (position, other) = (self.places[v as usize].position, self.order[cut as usize]);
            self.order.swap(position as usize, cut as usize);
            self.places[other as usize].position = position;
            self.places[v as usize] = Place { color: new, position: cut };
        }
        self.spans[color as usize].1 = cut;
        self.spans.push((cut, end));
        new
    }

    /// The color of each vertex.
    pub(super) fn labels(&self) -> impl Iterator<Item = u32> {
        self.places.iter().map(|place| place.color)
    }
}
