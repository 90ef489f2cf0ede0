//! Pairwise terms, and the loops over them that all solvers share.

/// The log-potential of a forbidden label or pair of labels.
pub(crate) const FORBIDDEN: f64 = f64::NEG_INFINITY;

/// A pairwise term as one of its variables sees it: `x` is that variable's label, `y` the other's.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Term<'a> {
    /// One value for equal labels and one for all other pairs.
    Potts { same: f64, different: f64 },
    /// A table with `stride` columns, whose rows belong to `x`, or to `y` if `transposed`.
    Table { values: &'a [f64], stride: usize, transposed: bool },
}

impl Term<'_> {
    /// The same term as the other variable sees it.
    #[inline]
    pub(crate) fn flipped(mut self) -> Self {
        if let Self::Table { transposed, .. } = &mut self {
            *transposed = !*transposed;
        }
        self
    }

    #[inline]
    pub(crate) fn get(self, x: usize, y: usize) -> f64 {
        match self {
            Self::Potts { same, .. } if x == y => same,
            Self::Potts { different, .. } => different,
            Self::Table { values, stride, transposed: false } => values[x * stride + y],
            Self::Table { values, stride, transposed: true } => values[y * stride + x],
        }
    }

    /// The smallest and the largest value.
    pub(crate) fn range(self) -> (f64, f64) {
        match self {
            Self::Potts { same, different } => (same.min(different), same.max(different)),
            Self::Table { values, .. } => {
                (values.iter().fold(f64::INFINITY, |low, &v| low.min(v)), maximum(values))
            }
        }
    }

    /// `out[y] += term(x, y)`.
    #[inline]
    pub(crate) fn add_row(self, x: usize, out: &mut [f64]) {
        match self {
            Self::Potts { same, different } => {
                for (y, out) in out.iter_mut().enumerate() {
                    *out += if x == y { same } else { different };
                }
            }
            Self::Table { values, stride, transposed: false } => {
                out.iter_mut().zip(&values[x * stride..]).for_each(|(out, v)| *out += v);
            }
            Self::Table { values, stride, transposed: true } => {
                out.iter_mut().enumerate().for_each(|(y, out)| *out += values[y * stride + x]);
            }
        }
    }

    /// `out[y] += term(new, y) - term(old, y)`, for a term with finite values.
    #[inline]
    pub(crate) fn swap_row(self, old: usize, new: usize, out: &mut [f64]) {
        match self {
            Self::Potts { same, different } => {
                for (x, change) in [(old, different - same), (new, same - different)] {
                    if let Some(out) = out.get_mut(x) {
                        *out += change;
                    }
                }
            }
            Self::Table { values, stride, transposed } => {
                let (row, step) = if transposed { (1, stride) } else { (stride, 1) };
                for (y, out) in out.iter_mut().enumerate() {
                    *out += values[new * row + y * step] - values[old * row + y * step];
                }
            }
        }
    }

    /// The max-sum message `out[y] = max over x of (input[x] + term(x, y))`. It takes linear time
    /// for a Potts term.
    #[inline]
    pub(crate) fn send(self, input: &[f64], out: &mut [f64]) {
        match self {
            Self::Potts { same, different } => {
                let first = maximum(input);
                out.fill(first + different);
                if same < different {
                    let top = argmax(input);
                    let second = larger(maximum(&input[..top]), maximum(&input[top + 1..]));
                    if let Some(out) = out.get_mut(top) {
                        *out = second + different;
                    }
                }
                out.iter_mut().zip(input).for_each(|(out, a)| *out = larger(*out, a + same));
            }
            Self::Table { values, stride, transposed: false } => {
                out.fill(FORBIDDEN);
                for (x, &a) in input.iter().enumerate().filter(|&(_, &a)| a > FORBIDDEN) {
                    let row = &values[x * stride..];
                    out.iter_mut().zip(row).for_each(|(out, v)| *out = larger(*out, a + v));
                }
            }
            Self::Table { values, stride, transposed: true } => {
                for (y, out) in out.iter_mut().enumerate() {
                    *out = largest_sum(input, &values[y * stride..][..stride]);
                }
            }
        }
    }
}

/// `f64::max` without its care for NaN, which keeps loops from being vectorised.
#[inline]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline]
pub(crate) fn maximum(values: &[f64]) -> f64 {
    values.iter().fold(FORBIDDEN, |high, &v| larger(high, v))
}

/// The first position of the largest value.
#[inline]
pub(crate) fn argmax(values: &[f64]) -> usize {
    let mut best = (0, FORBIDDEN);
    for (i, &v) in values.iter().enumerate() {
        if v > best.1 {
            best = (i, v);
        }
    }
    best.0
}

/// The largest `a[i] + b[i]`, in four independent lanes.
#[inline]
fn largest_sum(a: &[f64], b: &[f64]) -> f64 {
    let ((a4, a1), (b4, b1)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut lanes = [FORBIDDEN; 4];
    for (a, b) in a4.iter().zip(b4) {
        lanes = std::array::from_fn(|i| larger(lanes[i], a[i] + b[i]));
    }
    a1.iter().zip(b1).fold(maximum(&lanes), |high, (a, b)| larger(high, a + b))
}
