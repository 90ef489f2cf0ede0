//! Which sources are searched, and what each stands for.

use graph_core::seed::Rng;
use graph_core::{Graph, Partition, Progress};
use rand::Rng as _;
use rand::seq::SliceRandom;

use super::search::Search;

/// One bit per source of a batch.
pub(super) type Mask = u32;
/// The number of sources in a batch.
pub(super) const BATCH: usize = Mask::BITS as usize;

/// A source to search from.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pivot {
    pub(super) vertex: u32,
    /// Whether the search follows edges against their direction.
    pub(super) backward: bool,
    /// The number of sources that it stands for.
    pub(super) weight: f64,
    /// The share of the variance among those sources that the draw leaves: 0 if it was certain.
    pub(super) chance: f64,
}

impl Pivot {
    fn certain(vertex: u32, backward: bool, weight: f64) -> Self {
        Self { vertex, backward, weight, chance: 0.0 }
    }
}

/// Every vertex with an edge, in batches of [`BATCH`] that lie close together. The batches are in
/// random order, so that any first few are a fair sample. Cancelling ends the search for close ones.
pub(super) fn all(
    graph: &Graph,
    weights: &[f64],
    rng: &mut Rng,
    progress: &Progress,
) -> Vec<Pivot> {
    let mut taken: Vec<bool> = graph.vertices().map(|v| graph.degree(v) == 0).collect();
    let (mut pivots, mut ball) = (Vec::new(), Vec::new());
    let mut last_center = vec![u32::MAX; taken.len()];
    let mut centers: Vec<u32> = graph.vertices().collect();
    centers.sort_by_key(|&v| std::cmp::Reverse(graph.degree(v)));
    let near = graph.to_undirected();
    for center in centers {
        if taken[center as usize] {
            continue;
        }
        // Grows a ball around the center until the batch is full.
        ball.clear();
        ball.push(center);
        last_center[center as usize] = center;
        let mut next = 0;
        while let Some(&v) = ball.get(next) {
            if !std::mem::replace(&mut taken[v as usize], true) {
                pivots.push(Pivot::certain(v, false, weights[v as usize]));
                if pivots.len() % BATCH == 0 {
                    break;
                }
            }
            if progress.is_cancelled() {
                break;
            }
            let is_new =
                |w: &&u32| std::mem::replace(&mut last_center[**w as usize], center) != center;
            ball.extend(near.neighbors(v).iter().filter(is_new));
            next += 1;
        }
    }
    pivots.as_chunks_mut::<BATCH>().0.shuffle(rng);
    pivots
}

/// Each of `vertices` once, standing for itself.
pub(super) fn given(vertices: &[u32]) -> Vec<Pivot> {
    let mut vertices = vertices.to_vec();
    vertices.sort_unstable();
    vertices.dedup();
    vertices.into_iter().map(|vertex| Pivot::certain(vertex, false, 1.0)).collect()
}

/// `count` of `n` vertices, drawn without replacement.
pub(super) fn uniform(n: usize, count: usize, rng: &mut Rng) -> Vec<Pivot> {
    let mut vertices: Vec<u32> = (0..n as u32).collect();
    let (drawn, _) = vertices.partial_shuffle(rng, count);
    let weight = n as f64 / drawn.len() as f64;
    let chance = 1.0 - weight.recip();
    drawn.iter().map(|&vertex| Pivot { vertex, backward: false, weight, chance }).collect()
}

/// The first vertex of each color, standing for the color.
pub(super) fn per_color(colors: &Partition, rng: &mut Rng) -> Vec<Pivot> {
    let first = |members: &[u32]| Pivot {
        vertex: members[0],
        backward: false,
        weight: members.len() as f64,
        chance: 1.0 - (members.len() as f64).recip(),
    };
    let mut pivots: Vec<_> = colors.parts().iter().map(first).collect();
    pivots.shuffle(rng);
    pivots
}

/// Lines the sources up so that those near each other use the same roads, cuts the line into
/// `count` stretches of about equal weight, and draws one source from each by weight. `graphs` is
/// the graph and, if it is directed, its transpose; together they have more than `count` sources.
///
/// Pivots `2i` and `2i + 1` come from adjacent stretches, and their difference gives the variance.
pub(super) fn stratified(
    graphs: &[&Graph],
    weights: &[f64],
    count: usize,
    rng: &mut Rng,
) -> Vec<Pivot> {
    let mut line = Vec::new();
    for (graph, backward) in graphs.iter().zip([false, true]) {
        // A source's first steps are the last steps of a search against the direction.
        let order = by_route(graphs[graphs.len() - 1 - usize::from(backward)]);
        let order = order.into_iter().filter(|&v| graph.degree(v) > 0);
        line.extend(order.map(|v| Pivot::certain(v, backward, weights[v as usize])));
    }
    let certain = take_heavy(&mut line, count);
    let mut pivots = Vec::with_capacity(count);
    let (mut rest, mut weight) = (&line[..], line.iter().map(|p| p.weight).sum::<f64>());
    for left in (1..=count - certain.len()).rev() {
        let (goal, mut sum) = (weight / left as f64, 0.0);
        let fits = |source: &&Pivot| {
            sum += source.weight;
            sum - source.weight / 2.0 <= goal
        };
        let len = rest.iter().take_while(fits).count().clamp(1, rest.len() + 1 - left);
        let (stretch, others) = rest.split_at(len);
        let pivot = draw(stretch, rng);
        (rest, weight) = (others, weight - pivot.weight);
        pivots.push(pivot);
    }
    pivots.as_chunks_mut::<2>().0.shuffle(rng);
    pivots.extend(certain);
    pivots
}

/// Takes out the sources that would fill a stretch alone, leaving at least one stretch.
fn take_heavy(line: &mut Vec<Pivot>, count: usize) -> Vec<Pivot> {
    let mut heavy = Vec::new();
    loop {
        let (before, left) = (heavy.len(), count - heavy.len());
        let goal = line.iter().map(|source| source.weight).sum::<f64>() / left as f64;
        heavy.extend(line.extract_if(.., |source| source.weight > goal));
        if heavy.len() == before {
            return heavy;
        }
    }
}

fn draw(stretch: &[Pivot], rng: &mut Rng) -> Pivot {
    let weight: f64 = stretch.iter().map(|source| source.weight).sum();
    let chance = 1.0 - stretch.iter().map(|source| (source.weight / weight).powi(2)).sum::<f64>();
    let mut point = rng.random::<f64>() * weight;
    let drawn = stretch.iter().find(|source| {
        point -= source.weight;
        point < 0.0
    });
    Pivot { weight, chance, ..*drawn.unwrap_or(&stretch[0]) }
}

/// The vertices in depth-first order of a shortest-path tree from the vertex of highest degree, in
/// which each vertex hangs on the parent of highest degree. Those not reached come last.
fn by_route(graph: &Graph) -> Vec<u32> {
    let n = graph.vertex_count();
    let Some(hub) = graph.vertices().max_by_key(|&v| graph.degree(v)) else { return Vec::new() };
    let mut search = Search::new(graph, false);
    search.explore(graph, hub, 0.0);
    let mut parents = vec![(0, hub); n];
    for &[v, w] in search.edges() {
        parents[w as usize] = parents[w as usize].max((graph.degree(v), v));
    }
    let below_hub = &search.reached()[1..];
    let mut sizes = vec![1; n];
    for &v in below_hub.iter().rev() {
        sizes[parents[v as usize].1 as usize] += sizes[v as usize];
    }
    // `next[v]` is where the subtree of the next child of `v` starts.
    let (mut order, mut next) = (vec![hub; search.reached().len()], vec![0; n]);
    next[hub as usize] = 1;
    for &v in below_hub {
        let parent = parents[v as usize].1 as usize;
        order[next[parent]] = v;
        next[v as usize] = next[parent] + 1;
        next[parent] += sizes[v as usize];
    }
    order.extend(graph.vertices().filter(|&v| next[v as usize] == 0));
    order
}
