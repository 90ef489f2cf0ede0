//! What a vertex, or a set of them, brings to a community.
//!
//! The solvers are generic over [`Mass`], and so are compiled apart for the usual case of one number.

use std::ops::{Add, Sub};

use crate::Problem;
use crate::null::MAX_TERMS;

/// A gain below this share of the sums behind it could be rounding.
const ROUNDING: f64 = 1e-12;

/// The constants of a problem that price a move and allow it.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    resolution: f64,
    divisors: [f64; MAX_TERMS],
    bounds: [f64; MAX_TERMS],
    max_size: f64,
    /// Whether some edges repel.
    pub(crate) signed: bool,
}

impl Rules {
    /// The same rules at `factor` times the resolution.
    pub(crate) fn stricter(self, factor: f64) -> Self {
        Self { resolution: (self.resolution * factor).min(f64::MAX), ..self }
    }

    pub(crate) fn of(problem: &Problem) -> Self {
        let term = |t: usize| problem.null().terms.get(t);
        Self {
            resolution: problem.resolution(),
            divisors: std::array::from_fn(|t| term(t).map_or(1.0, |term| term.divisor)),
            bounds: std::array::from_fn(|t| term(t).map_or(0.0, |term| term.bound)),
            max_size: problem.limits().max_size.map_or(f64::INFINITY, |cap| cap as f64),
            signed: problem.null().is_signed(),
        }
    }
}

/// A quantity that adds up over vertices. Putting a set a into a community b gains the weight between
/// them less `a.price(rules).cost(b)`.
pub(crate) trait Mass:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Send + Sync
{
    /// Whether no cost is below 0, as one can be where negative edges are expected.
    const NEVER_REWARDS: bool;

    /// What each unit of a community's mass costs this one.
    fn price(self, rules: &Rules) -> Self;

    /// What a community of the mass `volume` costs at this price.
    fn cost(self, volume: Self) -> f64;

    /// The gain that rounding could feign at this price, for a vertex with these `links` at home.
    fn rounding(self, links: f64, rules: &Rules) -> f64;

    /// Whether a community of the mass `volume` has room for this one.
    fn fits(self, volume: Self, rules: &Rules) -> bool;

    /// Whether it holds a fixed vertex.
    fn is_fixed(self) -> bool;

    /// Itself if `keep`, and else nothing.
    fn kept_if(self, keep: bool) -> Self;
}

/// One term, and no limits.
impl Mass for f64 {
    const NEVER_REWARDS: bool = true;

    #[inline(always)]
    fn price(self, rules: &Rules) -> Self {
        // Dividing first keeps products of extreme weights finite.
        rules.resolution * (self / rules.divisors[0])
    }

    #[inline(always)]
    fn cost(self, volume: Self) -> f64 {
        self * volume
    }

    #[inline(always)]
    fn rounding(self, links: f64, rules: &Rules) -> f64 {
        ROUNDING * links.abs() + self * (ROUNDING * rules.bounds[0])
    }

    #[inline(always)]
    fn fits(self, _: Self, _: &Rules) -> bool {
        true
    }

    #[inline(always)]
    fn is_fixed(self) -> bool {
        false
    }

    #[inline(always)]
    fn kept_if(self, keep: bool) -> Self {
        f64::from_bits(self.to_bits() & u64::from(keep).wrapping_neg())
    }
}

/// Up to `TERMS` terms, and what the limits count.
#[derive(Clone, Copy)]
pub(crate) struct Load<const TERMS: usize> {
    terms: [f64; TERMS],
    pub(crate) size: f64,
    fixed: f64,
}

impl<const TERMS: usize> Load<TERMS> {
    pub(crate) fn of_vertex(problem: &Problem, v: usize) -> Self {
        let mass = |t: usize| problem.null().terms.get(t).map_or(0.0, |term| term.masses[v]);
        let fixed = f64::from(problem.limits().class(v).is_some());
        Self { terms: std::array::from_fn(mass), size: 1.0, fixed }
    }

    #[inline(always)]
    fn zip(self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            terms: std::array::from_fn(|t| join(self.terms[t], other.terms[t])),
            size: join(self.size, other.size),
            fixed: join(self.fixed, other.fixed),
        }
    }
}

impl<const TERMS: usize> Default for Load<TERMS> {
    fn default() -> Self {
        Self { terms: [0.0; TERMS], size: 0.0, fixed: 0.0 }
    }
}

impl<const TERMS: usize> Add for Load<TERMS> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, f64::add)
    }
}

impl<const TERMS: usize> Sub for Load<TERMS> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, f64::sub)
    }
}

impl<const TERMS: usize> Mass for Load<TERMS> {
    const NEVER_REWARDS: bool = false;

    #[inline(always)]
    fn price(self, rules: &Rules) -> Self {
        let price = |t: usize| rules.resolution * (self.terms[t] / rules.divisors[t]);
        Self { terms: std::array::from_fn(price), ..self }
    }

    #[inline(always)]
    fn cost(self, volume: Self) -> f64 {
        self.zip(volume, |price, mass| price * mass).terms.iter().sum()
    }

    #[inline(always)]
    fn rounding(self, links: f64, rules: &Rules) -> f64 {
        let of_term = |(price, bound): (&f64, f64)| price.abs() * (ROUNDING * bound);
        ROUNDING * links.abs() + self.terms.iter().zip(rules.bounds).map(of_term).sum::<f64>()
    }

    #[inline(always)]
    fn fits(self, volume: Self, rules: &Rules) -> bool {
        self.size + volume.size <= rules.max_size
    }

    #[inline(always)]
    fn is_fixed(self) -> bool {
        self.fixed > 0.0
    }

    #[inline(always)]
    fn kept_if(self, keep: bool) -> Self {
        self.zip(self, |mass, _| mass.kept_if(keep))
    }
}
