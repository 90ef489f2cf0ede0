//! The degree-corrected planted-partition model. Shared by the Partita crates, and not part of the
//! stable API.

use crate::{Graph, Partition};

/// A component is a stray if the largest has at least so many times its vertices.
const STRAY: usize = 2;

/// A graph without its stray components, which can hide the evidence for its communities: a sparse
/// one costs more to name than its edges save.
#[derive(Debug)]
pub struct MainPart {
    /// The other components.
    pub graph: Graph,
    /// How many were left out, of more than one vertex.
    pub strays: usize,
    vertices: Vec<u32>,
}

impl MainPart {
    /// `None` if `graph` has no strays.
    pub fn of(graph: &Graph) -> Option<Self> {
        let components = graph.components();
        let sizes = components.sizes();
        let most = sizes.iter().max()? / STRAY;
        let strays = sizes.iter().filter(|size| (2..=most).contains(size)).count();
        if strays == 0 {
            return None;
        }
        let is_kept = |&v: &u32| sizes[components.labels()[v as usize] as usize] > most;
        let vertices: Vec<u32> = graph.vertices().filter(is_kept).collect();
        let mut places = vec![0; graph.vertex_count()];
        (0..).zip(&vertices).for_each(|(place, &v)| places[v as usize] = place);
        let graph = graph.subgraph_by(&vertices, |v, _| Some(places[v as usize]));
        Some(Self { graph, strays, vertices })
    }

    /// What a `partition` of the whole graph makes of this part.
    pub fn share_of(&self, partition: &Partition) -> Partition {
        Partition::new(self.vertices.iter().map(|&v| partition.labels()[v as usize]).collect())
    }
}

/// p · ln(p/q), or 0 if either is.
pub fn surprise(p: f64, q: f64) -> f64 {
    if p > 0.0 && q > 0.0 { p * (p / q).ln() } else { 0.0 }
}

/// The log-likelihood per edge, over that of no structure, if the share `found` of the edges lies
/// within parts where the degrees alone would put the share `expected`.
pub fn fit(found: f64, expected: f64) -> f64 {
    surprise(found, expected) + surprise(1.0 - found, 1.0 - expected)
}

/// The nats that it takes to name parts of these `sizes`, of which any may be 0: first the sizes,
/// and then the members.
pub fn naming(mut sizes: Vec<u32>) -> f64 {
    sizes.retain(|&size| size > 0);
    let (n, k) = (sizes.iter().sum::<u32>(), sizes.len() as u32);
    if k < 2 {
        return 0.0;
    }
    let members = ln_factorial(n) - sizes.into_iter().map(ln_factorial).sum::<f64>();
    members + ln_factorial(n - 1) - ln_factorial(k - 1) - ln_factorial(n - k)
}

fn ln_factorial(n: u32) -> f64 {
    /// From here on, Stirling's series with three terms is within 10⁻¹².
    const LARGE: u32 = 20;
    if n < LARGE {
        return (2..=n).map(f64::from).product::<f64>().ln();
    }
    let x = f64::from(n);
    let series = 1.0 / (12.0 * x) - 1.0 / (360.0 * x.powi(3)) + 1.0 / (1260.0 * x.powi(5));
    x * x.ln() - x + (std::f64::consts::TAU * x).ln() / 2.0 + series
}
