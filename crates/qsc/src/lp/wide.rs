//! Sums that do not round, so that huge terms cannot hide small ones.
//!
//! A number is kept as several `f64` whose bits do not overlap (Shewchuk, 1997).

/// The exact sum of its terms, or NaN once one has overflowed.
#[derive(Debug, Clone, Default)]
pub(super) struct Wide {
    /// From the smallest up, without zeros.
    parts: Vec<f64>,
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        let mut wide = Self::default();
        wide.add(value);
        wide
    }
}

impl Wide {
    pub(super) fn add(&mut self, mut term: f64) {
        if term == 0.0 {
            return;
        }
        self.parts.retain_mut(|part| {
            let sum = term + *part;
            let taken = sum - term;
            (*part, term) = ((term - (sum - taken)) + (*part - taken), sum);
            part.abs() > 0.0
        });
        if !term.is_finite() {
            self.parts = vec![f64::NAN];
        } else if term != 0.0 {
            self.parts.push(term);
        }
    }

    /// Adds `a · b`. A product too small for `f64` keeps its sign.
    pub(super) fn add_product(&mut self, a: f64, b: f64) {
        let product = a * b;
        if product != 0.0 {
            self.add(product);
            self.add(a.mul_add(b, -product));
        } else if a != 0.0 && b != 0.0 {
            self.add(f64::from_bits(1).copysign(product));
        }
    }

    /// Adds `factor · other`.
    pub(super) fn add_times(&mut self, factor: f64, other: &Self) {
        other.parts.iter().for_each(|&part| self.add_product(factor, part));
    }

    pub(super) fn times(&self, factor: f64) -> Self {
        let mut product = Self::default();
        product.add_times(factor, self);
        product
    }

    /// The quotient, to three times the digits of `f64`.
    pub(super) fn over(&self, divisor: f64) -> Self {
        let (mut quotient, mut rest) = (Self::default(), self.clone());
        for _ in 0..3 {
            let digits = rest.value() / divisor;
            quotient.add(digits);
            rest.add_product(-digits, divisor);
        }
        quotient
    }

    /// The sum, rounded. Its sign is exact.
    pub(super) fn value(&self) -> f64 {
        self.parts.iter().fold(0.0, |sum, part| sum + part)
    }

    /// The sum less `bound`, which may be infinite, rounded only then.
    pub(super) fn beyond(&self, bound: f64) -> f64 {
        if bound.is_infinite() {
            return self.value() - bound;
        }
        let mut difference = self.clone();
        difference.add(-bound);
        difference.value()
    }

    /// By how much the sum is outside its bounds, and the bound that it breaks.
    pub(super) fn excess(&self, (lower, upper): (f64, f64)) -> (f64, f64) {
        match (-self.beyond(lower), self.beyond(upper)) {
            (below, _) if below > 0.0 => (below, lower),
            (_, above) if above > 0.0 => (above, upper),
            (below, _) => (if below.is_nan() { f64::INFINITY } else { 0.0 }, 0.0),
        }
    }

    /// Moves the sum within its bounds.
    pub(super) fn confine(&mut self, bounds: (f64, f64)) {
        let (excess, bound) = self.excess(bounds);
        if excess > 0.0 {
            *self = bound.into();
        }
    }
}

pub(super) fn widen(vector: &[f64]) -> Vec<Wide> {
    vector.iter().map(|&x| x.into()).collect()
}

pub(super) fn round(vector: &[Wide]) -> Vec<f64> {
    vector.iter().map(Wide::value).collect()
}

/// The vector without the entries below `share` of its largest.
pub(super) fn without_dust(vector: &[Wide], share: f64) -> Vec<Wide> {
    let floor = share * vector.iter().fold(0.0, |largest, x| x.value().abs().max(largest));
    let keep = |x: &Wide| if x.value().abs() < floor { Wide::default() } else { x.clone() };
    vector.iter().map(keep).collect()
}

#[cfg(test)]
mod tests {
    use graph_core::seed;
    use rand::Rng;

    use super::Wide;

    #[test]
    fn sums_agree_with_integers() {
        let rng = &mut seed::rng(1, 0);
        let mut whole = || rng.random_range(-1i64 << 40..1 << 40) << rng.random_range(0..16);
        for _ in 0..200 {
            let (mut sum, mut exact) = (Wide::default(), 0i128);
            for (a, b) in [(); 6].map(|()| (whole(), whole())) {
                sum.add_product(a as f64, b as f64);
                exact += i128::from(a) * i128::from(b);
            }
            let total = |wide: &Wide| wide.parts.iter().map(|&part| part as i128).sum::<i128>();
            assert_eq!((total(&sum), total(&sum.times(-3.0))), (exact, -3 * exact));
            let rest = (exact - exact as f64 as i128) as f64;
            assert!((sum.beyond(exact as f64) - rest).abs() <= f64::EPSILON * rest.abs());
            sum.add_times(-7.0, &sum.over(7.0));
            assert!(sum.value().abs() <= 1e-45 * exact.abs() as f64);
        }
    }

    #[test]
    fn products_out_of_range_do_not_pass_for_0() {
        let (mut huge, tiny) = (Wide::from(1e300).times(1e300), Wide::from(1e-300));
        huge.add_product(-1e300, 1e300);
        assert_eq!(huge.excess((-1.0, 1.0)).0, f64::INFINITY);
        assert!(tiny.times(1e-300).value() > 0.0 && tiny.times(-1e-300).value() < 0.0);
        assert_eq!(tiny.times(0.0).value(), 0.0);
    }
}
