//! Filling in missing labels from the known ones, several hops away.

mod evidence;
mod softmax;

use graph_core::{Graph, memory, seed};
use rand::seq::SliceRandom;

use self::evidence::{Evidence, PLAIN_SPREADING, Signs};
use self::softmax::Example;
use crate::Error;
use crate::level::{Level, Ordered};
use crate::quality::{check_labelled, class_count};

/// The known labels are held out one part in this many at a time,
const FOLDS: usize = 5;
/// until this many have been: enough for a few weights, and for the accuracy to within 2 points.
const ENOUGH: usize = 2000;
/// The most pairs of a held-out vertex and a class, which bounds the memory if classes are many.
const MOST_PAIRS: usize = 1 << 18;

/// Options for predicting the classes that are not known.
///
/// A class is scored by its share of the known labels at one to four hops, by label spreading, by
/// its size, and by the nearness of its mean in the [`Encoder`](crate::Encoder)'s embedding. These
/// signs are weighed by how well they predict known labels that are held out, so classes may also
/// avoid each other. A directed graph is taken as A + Aᵀ.
///
/// # Complexity
///
/// O((n + m)·K) time, for n vertices, m edges and K classes.
///
/// # Errors
///
/// If there is not one entry of the labels for each vertex, no label is known, a weight is negative, or
/// the work would not fit in memory. It never panics.
///
/// # Example
///
/// ```
/// use gee::{Classifier, Graph};
///
/// let path = Graph::from_edges(6, (0..5).map(|v| (v, v + 1)))?;
/// let found = Classifier::new().run(&path, &[Some(0), None, None, None, None, Some(1)])?;
/// assert_eq!(found.classes(), [0, 0, 0, 1, 1, 1].map(Some));
/// assert!(found.confidence()[1] > found.confidence()[2]);
/// # Ok::<(), gee::Error>(())
/// ```
///
/// # References
///
/// - C. Shen, Q. Wang and C. E. Priebe, "One-Hot Graph Encoder Embedding", IEEE TPAMI 45(6), 2023,
///   <https://doi.org/10.1109/TPAMI.2022.3225073>.
#[derive(Debug, Clone)]
#[must_use]
pub struct Classifier {
    separate_directions: bool,
    seed: u64,
}

impl Default for Classifier {
    fn default() -> Self {
        Self::new()
    }
}

impl Classifier {
    /// The default options.
    pub fn new() -> Self {
        Self { separate_directions: false, seed: seed::DEFAULT }
    }

    /// As [`Encoder::separate_directions`](crate::Encoder::separate_directions), for the embedding
    /// whose means are compared. Default: no.
    pub fn separate_directions(mut self, separate_directions: bool) -> Self {
        self.separate_directions = separate_directions;
        self
    }

    /// The seed that decides which labels are held out together.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Predicts a class for each vertex of `graph`, which must have no negative weight. `labels`
    /// has each vertex's class, counted from 0, where it is known.
    pub fn run(&self, graph: &Graph, labels: &[Option<u32>]) -> Result<Prediction, Error> {
        graph.check_non_negative()?;
        let (n, k) = (graph.vertex_count(), class_count(labels, graph.vertex_count())?);
        check_labelled(k)?;
        let what = format_args!("predicting {k} classes for {n} vertices");
        memory::check(Evidence::bytes(graph, k), what, "use `labels` with fewer classes")?;
        let undirected = graph.to_undirected();
        let Ordered { level, vertices, .. } = Ordered::new(&undirected);
        let backward = (self.separate_directions && graph.is_directed()).then(|| graph.transpose());
        let views =
            backward.as_deref().map_or(vec![&*undirected], |backward| vec![graph, backward]);
        let known: Vec<_> = vertices.iter().map(|&v| labels[v as usize]).collect();
        let evidence = Evidence::new(&level, &vertices, &views, &known, k);

        let (examples, held_out) = self.examples(&evidence, &known, k);
        let weights = softmax::fit(examples.iter(), &PLAIN_SPREADING);
        let scores = evidence.scores(&known, &weights);
        let mut found: Vec<_> = (known.iter().enumerate())
            .map(|(v, known)| known.or_else(|| scores.best(v, 0..k as u32)))
            .collect();
        flood(&level, &mut found);
        // Nothing has shown that a class may differ from its neighbours.
        if examples.len() <= k {
            follow_neighbors(&level, &known, &mut found, |v, classes| scores.best(v, classes));
        }

        let (mut classes, mut confidence) = (labels.to_vec(), vec![0.0; n]);
        for (v, (&vertex, class)) in vertices.iter().zip(found).enumerate() {
            classes[vertex as usize] = class;
            confidence[vertex as usize] = class.map_or(0.0, |class| scores.probability(v, class));
        }
        confidence
            .iter_mut()
            .zip(labels)
            .filter(|pair| pair.1.is_some())
            .for_each(|pair| *pair.0 = 1.0);
        let held_out_accuracy =
            (!examples.is_empty()).then(|| hits(&examples) as f64 / held_out as f64);
        Ok(Prediction { classes, confidence, held_out_accuracy })
    }

    /// The signs at known vertices whose labels were hidden, and how many were. One whose class has
    /// no other known member teaches nothing, and gives no example.
    fn examples(
        &self,
        evidence: &Evidence,
        known: &[Option<u32>],
        k: usize,
    ) -> (Vec<Example>, usize) {
        let mut order: Vec<usize> = (0..known.len()).filter(|&v| known[v].is_some()).collect();
        order.shuffle(&mut seed::rng(self.seed, 0));
        // Each fold gets its share of each class.
        order.sort_by_key(|&v| known[v]);
        let enough = ENOUGH.min(MOST_PAIRS.div_ceil(k));
        let folds = FOLDS.max(order.len() / (2 * enough));
        let (mut examples, mut held_out) = (Vec::new(), 0);
        for fold in 0..folds.min(order.len()) {
            let mut hidden: Vec<usize> = order[fold..].iter().copied().step_by(folds).collect();
            held_out += hidden.len();
            let (mut rest, mut is_left) = (known.to_vec(), vec![false; k]);
            hidden.iter().for_each(|&v| rest[v] = None);
            // Each class loses as many in every fold, or those that lost more would stand out.
            for class in order.chunk_by(|&u, &v| known[u] == known[v]) {
                let left: Vec<usize> =
                    class.iter().copied().filter(|&v| rest[v].is_some()).collect();
                if left.len() > 1 && class.len() - left.len() < class.len().div_ceil(folds) {
                    rest[left[fold % left.len()]] = None;
                }
            }
            rest.iter().flatten().for_each(|&class| is_left[class as usize] = true);
            hidden.retain(|&v| known[v].is_some_and(|class| is_left[class as usize]));
            let example = |(&v, signs): (&usize, Vec<Signs>)| {
                let truth =
                    is_left[..known[v].unwrap_or(0) as usize].iter().filter(|&&is| is).count();
                let left = signs.into_iter().zip(&is_left).filter(|pair| *pair.1);
                Example { signs: left.map(|pair| pair.0).collect(), truth }
            };
            if !hidden.is_empty() {
                examples.extend(hidden.iter().zip(evidence.signs(&rest, &hidden)).map(example));
            }
            if held_out >= enough {
                break;
            }
        }
        (examples, held_out)
    }
}

/// How many examples are predicted right by weights that were fitted on others.
fn hits(examples: &[Example]) -> usize {
    let of_fold = |fold: usize| {
        let others = examples.iter().enumerate().filter(move |(i, _)| i % FOLDS != fold);
        let weights = softmax::fit(others.map(|pair| pair.1), &PLAIN_SPREADING);
        examples.iter().skip(fold).step_by(FOLDS).filter(|example| example.is_hit(&weights)).count()
    };
    (0..FOLDS).map(of_fold).sum()
}

/// Gives the nodes that no label has reached the class of the nearest that has one.
fn flood(level: &Level, classes: &mut [Option<u32>]) {
    if !classes.contains(&None) {
        return;
    }
    let mut queue: std::collections::VecDeque<usize> =
        (0..level.len()).filter(|&v| classes[v].is_some()).collect();
    while let Some(v) = queue.pop_front() {
        for u in level.neighbors(v).iter().map(|&u| u as usize) {
            if classes[u].is_none() {
                classes[u] = classes[v];
                queue.push_back(u);
            }
        }
    }
}

/// Gives each node the `best` of the classes that its neighbours are known to have. One without
/// such neighbours keeps its class if a neighbour was given it too, and else takes the best of theirs.
fn follow_neighbors(
    level: &Level,
    known: &[Option<u32>],
    found: &mut [Option<u32>],
    best: impl Fn(usize, Vec<u32>) -> Option<u32>,
) {
    let around = |v: usize, classes: &[Option<u32>]| -> Vec<u32> {
        level.neighbors(v).iter().filter_map(|&u| classes[u as usize]).collect()
    };
    let open = || (0..level.len()).filter(|&v| known[v].is_none());
    open().for_each(|v| found[v] = best(v, around(v, known)).or(found[v]));
    // No neighbour relied on a class that is given up here, so one pass is enough.
    for v in open() {
        let classes = around(v, found);
        if found[v].is_some_and(|class| !classes.contains(&class)) {
            let first = classes.first().copied();
            found[v] = best(v, classes).or(first);
        }
    }
}

/// The classes that a [`Classifier`] found, and how far they can be trusted.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Prediction {
    classes: Vec<Option<u32>>,
    confidence: Vec<f64>,
    held_out_accuracy: Option<f64>,
}

impl Prediction {
    /// Each vertex's class, as known or predicted. There is none if no path leads to a known one.
    pub fn classes(&self) -> &[Option<u32>] {
        &self.classes
    }

    /// The estimated probability that each vertex's class is right: 1 if it was known, and 0 if
    /// there is none.
    pub fn confidence(&self) -> &[f64] {
        &self.confidence
    }

    /// The share of the known labels, of vertices with an edge, that were predicted right while
    /// they were hidden. There is none unless some class has two such labels.
    pub fn held_out_accuracy(&self) -> Option<f64> {
        self.held_out_accuracy
    }
}
