//! Tables over several variables.

use crate::map::model::term::{FORBIDDEN, larger};

/// Tables are walked in blocks of at least this many entries.
const BLOCK: usize = 128;

/// The last variable of the scope runs fastest. `sizes` always has each variable's label count.
#[derive(Clone)]
pub(super) struct Table {
    pub(super) scope: Vec<u32>,
    pub(super) values: Vec<f64>,
}

pub(super) fn entries(scope: &[u32], sizes: &[usize]) -> f64 {
    scope.iter().map(|&v| sizes[v as usize] as f64).product()
}

impl Table {
    pub(super) fn filled(scope: Vec<u32>, sizes: &[usize], value: f64) -> Self {
        Self { values: vec![value; entries(&scope, sizes) as usize], scope }
    }

    /// Each variable from the last, with the step that one of its labels makes.
    pub(super) fn strides<'a>(
        &'a self,
        sizes: &'a [usize],
    ) -> impl Iterator<Item = (u32, usize)> + 'a {
        self.scope
            .iter()
            .rev()
            .scan(1, |stride, &v| Some((v, std::mem::replace(stride, *stride * sizes[v as usize]))))
    }

    pub(super) fn at(&self, labels: &[u32], sizes: &[usize]) -> f64 {
        self.values[self
            .strides(sizes)
            .map(|(v, stride)| stride * labels[v as usize] as usize)
            .sum::<usize>()]
    }

    /// Adds `part`, whose variables are among this table's.
    pub(super) fn add(&mut self, part: &Self, sizes: &[usize]) {
        let (inner, outer) = places(&self.scope, part, sizes);
        for (block, start) in self.values.chunks_mut(inner.len()).zip(outer) {
            block.iter_mut().zip(&inner).for_each(|(sum, &i)| *sum += part.values[start + i]);
        }
    }

    /// The maxima over all variables but those in `scope`.
    pub(super) fn maxima(&self, scope: Vec<u32>, sizes: &[usize]) -> Self {
        let mut maxima = Self::filled(scope, sizes, FORBIDDEN);
        if maxima.scope == self.scope[1..] {
            for row in self.values.chunks(maxima.values.len()) {
                maxima
                    .values
                    .iter_mut()
                    .zip(row)
                    .for_each(|(high, &value)| *high = larger(*high, value));
            }
            return maxima;
        }
        let (inner, outer) = places(&self.scope, &maxima, sizes);
        for (block, start) in self.values.chunks(inner.len()).zip(outer) {
            for (&value, &i) in block.iter().zip(&inner) {
                maxima.values[start + i] = larger(maxima.values[start + i], value);
            }
        }
        maxima
    }
}

/// Where the entries of a table over `scope` lie in `part`: the steps within a block of them, and
/// the start of each block.
fn places(scope: &[u32], part: &Table, sizes: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let (mut inner, mut outer) = (vec![0], vec![0]);
    for &v in scope.iter().rev() {
        let stride = part.strides(sizes).find(|found| found.0 == v).map_or(0, |found| found.1);
        let places = if inner.len() < BLOCK { &mut inner } else { &mut outer };
        for i in 0..places.len() * (sizes[v as usize] - 1) {
            places.push(places[i] + stride);
        }
    }
    (inner, outer)
}
