//! Random models as plain tables, with a naive evaluation that shares no code with the solvers.

use graph_core::seed;
use pm::map::{Model, ModelBuilder};
use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;
use rand::Rng;
use rand::seq::SliceRandom;

pub(crate) const FORBIDDEN: f64 = f64::NEG_INFINITY;
const SLACK: f64 = 1e-7;

pub(crate) fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(4);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// `a ≤ b` up to rounding.
pub(crate) fn at_most(a: f64, b: f64) -> bool {
    a <= b + SLACK
}

pub(crate) fn same(a: f64, b: f64) -> bool {
    at_most(a, b) && at_most(b, a)
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Tables {
    pub(crate) unary: Vec<Vec<f64>>,
    pub(crate) pairs: Vec<(usize, usize, Vec<f64>)>,
    pub(crate) factors: Vec<(Vec<u32>, Vec<f64>)>,
}

/// Draws entries. Some models have whole numbers only, which tie, and some have forbidden entries.
struct Entries {
    rng: seed::Rng,
    whole: bool,
    hard: f64,
}

impl Entries {
    fn new(seed: u64) -> Self {
        let mut rng = seed::rng(seed, 0);
        let (whole, hard) = (rng.random_bool(0.3), [0.0, 0.0, 0.1, 0.3][rng.random_range(0..4)]);
        Self { rng, whole, hard }
    }

    fn one(&mut self) -> f64 {
        let value: f64 = self.rng.random_range(-2.0..2.0);
        match (self.rng.random_bool(self.hard), self.whole) {
            (true, _) => FORBIDDEN,
            (false, true) => value.round(),
            (false, false) => value,
        }
    }

    fn many(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.one()).collect()
    }

    /// Terms on `edges`, some of them Potts, between variables with up to `most` labels.
    fn fill(mut self, n: usize, most: usize, edges: Vec<(usize, usize)>) -> Tables {
        let least = if most == 2 { 2 } else { 1 };
        let sizes: Vec<usize> = (0..n).map(|_| self.rng.random_range(least..=most)).collect();
        let unary = sizes.iter().map(|&size| self.many(size)).collect();
        let pair = |(u, v): (usize, usize)| {
            let mut table = self.many(sizes[u] * sizes[v]);
            if self.rng.random_bool(0.3) {
                table = potts(sizes[u], sizes[v], self.one(), self.one());
            }
            (u, v, table)
        };
        Tables { unary, pairs: edges.into_iter().map(pair).collect(), factors: Vec::new() }
    }
}

pub(crate) fn potts(rows: usize, columns: usize, same: f64, different: f64) -> Vec<f64> {
    (0..rows * columns).map(|i| if i / columns == i % columns { same } else { different }).collect()
}

/// Edges in either direction, some repeated.
fn random_edges(rng: &mut seed::Rng, n: usize) -> Vec<(usize, usize)> {
    let ends = (0..rng.random_range(0..=4 * n)).collect::<Vec<_>>().into_iter();
    let edges = ends.map(|_| (rng.random_range(0..n), rng.random_range(0..n)));
    edges.filter(|(u, v)| u != v).collect()
}

impl Tables {
    pub(crate) fn random(seed: u64) -> Self {
        let mut entries = Entries::new(seed);
        let (most, largest) = [(2, 10), (4, 7)][entries.rng.random_range(0..2)];
        let n = entries.rng.random_range(0..=largest);
        let edges = random_edges(&mut entries.rng, n);
        entries.fill(n, most, edges)
    }

    /// A random model with further terms over up to four variables.
    pub(crate) fn with_factors(seed: u64) -> Self {
        let (mut tables, mut entries) = (Self::random(seed), Entries::new(!seed));
        entries.hard *= 2.0;
        tables.pairs.truncate(entries.rng.random_range(0..6));
        let mut variables: Vec<_> = (0..tables.unary.len() as u32).collect();
        for _ in 0..entries.rng.random_range(1..8) {
            variables.shuffle(&mut entries.rng);
            let order = [0, 1, 2, 3, 3, 3, 4, 4][entries.rng.random_range(0..8)];
            let scope: Vec<_> = variables.iter().copied().take(order).collect();
            let table =
                entries.many(scope.iter().map(|&v| tables.unary[v as usize].len()).product());
            tables.factors.push((scope, table));
        }
        tables
    }

    /// A forest with its variables in random order.
    pub(crate) fn forest(seed: u64) -> Self {
        let mut entries = Entries::new(seed);
        let rng = &mut entries.rng;
        let mut names: Vec<usize> = (0..rng.random_range(1..=8)).collect();
        names.shuffle(rng);
        let mut edges: Vec<_> =
            (1..names.len()).map(|i| (names[i], names[rng.random_range(0..i)])).collect();
        edges.retain(|_| rng.random_bool(0.9));
        entries.fill(names.len(), 4, edges)
    }

    pub(crate) fn submodular(seed: u64) -> Self {
        let mut entries = Entries { hard: 0.0, ..Entries::new(seed) };
        let n = entries.rng.random_range(3..=10);
        let edges = random_edges(&mut entries.rng, n);
        let mut tables = entries.fill(n, 2, edges);
        for (_, _, t) in &mut tables.pairs {
            if t[0] + t[3] < t[1] + t[2] {
                t.rotate_left(2);
            }
        }
        tables
    }

    /// ±J couplings of strength up to 5 and weak fields.
    pub(crate) fn spin_glass(n: usize, edges: &[(usize, usize)], seed: u64) -> Self {
        let mut rng = seed::rng(seed, 0);
        let unary = (0..n).map(|_| vec![0.0, rng.random_range(-1.0..1.0)]).collect();
        let pair = |&(u, v): &(usize, usize)| {
            let coupling: f64 = rng.random_range(-5.0..5.0);
            (u, v, potts(2, 2, coupling, -coupling))
        };
        Self { unary, pairs: edges.iter().map(pair).collect(), factors: Vec::new() }
    }

    /// The same tables with `change` applied to each entry in turn.
    pub(crate) fn map(&self, mut change: impl FnMut(f64) -> f64) -> Self {
        let mut tables = self.clone();
        let terms = tables.unary.iter_mut().chain(tables.pairs.iter_mut().map(|pair| &mut pair.2));
        terms.flatten().for_each(|entry| *entry = change(*entry));
        tables
    }

    pub(crate) fn model(&self) -> Model {
        let mut builder = ModelBuilder::new();
        for unary in &self.unary {
            builder.add_variable(unary).unwrap();
        }
        for (u, v, table) in &self.pairs {
            builder.add_pairwise(*u as u32, *v as u32, table).unwrap();
        }
        for (variables, table) in &self.factors {
            builder.add_factor(variables, table).unwrap();
        }
        builder.build().unwrap()
    }

    pub(crate) fn value(&self, labels: &[u32]) -> f64 {
        let x = |v: usize| labels[v] as usize;
        let unary: f64 = self.unary.iter().enumerate().map(|(v, unary)| unary[x(v)]).sum();
        let pair = |(u, v, t): &(usize, usize, Vec<f64>)| t[x(*u) * self.unary[*v].len() + x(*v)];
        let factor = |(variables, table): &(Vec<u32>, Vec<f64>)| {
            table[variables
                .iter()
                .fold(0, |at, &v| at * self.unary[v as usize].len() + x(v as usize))]
        };
        unary + self.pairs.iter().map(pair).chain(self.factors.iter().map(factor)).sum::<f64>()
    }

    pub(crate) fn assignments(&self) -> impl Iterator<Item = Vec<u32>> {
        (0..self.unary.iter().map(Vec::len).product()).map(|mut rest: usize| {
            let digit = |unary: &Vec<f64>| {
                let label = rest % unary.len();
                rest /= unary.len();
                label as u32
            };
            self.unary.iter().map(digit).collect()
        })
    }

    pub(crate) fn optimum(&self) -> f64 {
        self.assignments().map(|labels| self.value(&labels)).fold(FORBIDDEN, f64::max)
    }
}

pub(crate) fn grid_edges(rows: usize, columns: usize) -> Vec<(usize, usize)> {
    let grid = synth::graphs::grid(rows, columns).unwrap();
    grid.edges().map(|(u, v, _)| (u as usize, v as usize)).collect()
}
