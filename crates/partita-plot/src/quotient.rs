//! The graph of a partition's largest parts, laid out by forces.

use std::cmp::Reverse;

use graph_core::Partition;

use crate::Panel;
use crate::panel::{Mark, Point, Sketch};

const MAX_PARTS: usize = 50;
const LINKS_PER_PART: usize = 3;
const STEPS: usize = 400;

/// A disc for each of the largest parts, with an area by its size, and the heaviest links between
/// them. `edges` are between vertices. `noun` is what the parts are called.
pub fn quotient(
    noun: &str,
    partition: &Partition,
    edges: impl Iterator<Item = (u32, u32, f64)>,
) -> Panel {
    let sizes = partition.sizes();
    let mut shown: Vec<usize> = (0..sizes.len()).collect();
    shown.sort_by_key(|&part| Reverse(sizes[part]));
    shown.truncate(MAX_PARTS);
    let (count, mut ranks) = (shown.len(), vec![None::<usize>; sizes.len()]);
    shown.iter().enumerate().for_each(|(rank, &part)| ranks[part] = Some(rank));
    let mut weights = vec![0.0; count * count];
    let part = |v: u32| partition.labels()[v as usize] as usize;
    edges.for_each(|(u, v, weight)| {
        let (a, b) = (part(u), part(v));
        if a != b
            && let (Some(a), Some(b)) = (ranks[a], ranks[b])
        {
            weights[a.min(b) * count + a.max(b)] += weight.abs();
        }
    });
    let cells = weights.iter().enumerate().filter(|cell| *cell.1 > 0.0);
    let mut links: Vec<_> = cells.map(|(cell, &w)| (cell / count, cell % count, w)).collect();
    links.sort_by(|a, b| b.2.total_cmp(&a.2));
    links.truncate(LINKS_PER_PART * count);
    let heaviest = links.first().map_or(1.0, |link| link.2);
    links.iter_mut().for_each(|link| link.2 = (link.2 / heaviest).sqrt());

    let title = match sizes.len() {
        all if all > count => format!("The {count} largest of {all} {noun}"),
        all => format!("The {all} {noun}"),
    };
    let mut panel = Panel::bare(&title, "Area: vertices. Lines: the heaviest links, by weight.");
    let total: usize = shown.iter().map(|&part| sizes[part]).sum();
    let scale = (62.0 / (total as f64).sqrt())
        .min(30.0 / (sizes.iter().max().map_or(1, |&s| s) as f64).sqrt());
    let disc =
        |&part: &usize| ((scale * (sizes[part] as f64).sqrt()).max(3.0) as u32, part.to_string());
    panel.sketch = Sketch { discs: shown.iter().map(disc).collect(), links };
    panel
}

/// The links and then the discs, in their places.
pub(crate) fn place(Sketch { discs, links }: &Sketch) -> Vec<Mark> {
    let places = layout(discs.len(), links);
    let link = |&(a, b, strength): &(usize, usize, f64)| Mark::Link {
        ends: [places[a], places[b]],
        width: (0.5 + 6.0 * strength * strength).round() as u32,
    };
    let disc = |(&(radius, ref label), &center): (&(u32, String), &Point)| Mark::Disc {
        center,
        radius,
        label: label.clone(),
    };
    links.iter().map(link).chain(discs.iter().zip(&places).map(disc)).collect()
}

/// Discs repel each other, links pull by their strength, and the center holds loose ones.
fn layout(count: usize, links: &[(usize, usize, f64)]) -> Vec<Point> {
    let spiral = |i: usize| ((i as f64).sqrt(), 2.4 * i as f64);
    let mut places: Vec<Point> =
        (0..count).map(spiral).map(|(r, a)| (r * a.cos(), r * a.sin())).collect();
    for step in 0..STEPS {
        let mut forces: Vec<Point> = places.iter().map(|p| (-0.6 * p.0, -0.6 * p.1)).collect();
        let mut push = |a: usize, b: usize, by_distance: &dyn Fn(f64) -> f64| {
            let (x, y) = (places[a].0 - places[b].0, places[a].1 - places[b].1);
            let factor = by_distance(x.hypot(y).max(0.01));
            forces[a] = (forces[a].0 + factor * x, forces[a].1 + factor * y);
            forces[b] = (forces[b].0 - factor * x, forces[b].1 - factor * y);
        };
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            push(a, b, &|distance| distance.powi(-2) + 8.0 * distance.powi(-5));
        }
        links.iter().for_each(|&(a, b, strength)| push(a, b, &|_| -0.5 * strength));
        let limit = 0.3 * (1.0 - step as f64 / STEPS as f64);
        for (place, (x, y)) in places.iter_mut().zip(forces) {
            let factor = (limit / x.hypot(y)).min(0.1);
            *place = (place.0 + factor * x, place.1 + factor * y);
        }
    }
    places
}
