//! Distributed Partition-Merge for communities: the options and the run.

mod edges;
mod evidence;
mod level;
mod merge;
mod repair;
mod result;

use std::fmt::{self, Debug};
use std::sync::Arc;

use graph_core::{Progress, Repeats, seed};
use pm::patience::Patience;
use pm::{Balls, Leiden, Solver};

use self::level::Level;
use self::repair::Repair;
pub use self::result::Communities;
use crate::balls::Parts;
use crate::net::{self, Peers};
use crate::{Error, Hosts, Input};

/// By default rounds of repair go on while they gain this much, up to this many.
const WORTHWHILE: f64 = 1e-3;
const MAX_ROUNDS: usize = 10;

/// Options for finding communities across processes. All must be given the same ones.
///
/// The input has an undirected edge per line: two whole numbers below 2³² − 1 and perhaps a weight,
/// separated by blanks or a comma. Lines that start with `#` or `%` are comments, and a header
/// `source target` is passed over.
#[derive(Clone)]
#[must_use]
pub struct Clusterer {
    solver: Arc<dyn Solver>,
    solver_name: String,
    resolution: f64,
    balls: Balls,
    repair: Option<usize>,
    unweighted: bool,
    repeats: Option<Repeats>,
    seed: u64,
    progress: Progress,
}

impl Default for Clusterer {
    fn default() -> Self {
        Self::new()
    }
}

impl Clusterer {
    /// The default options.
    pub fn new() -> Self {
        Self {
            solver: Arc::new(Leiden::new()),
            solver_name: format!("{:?}", Leiden::new()),
            resolution: 1.0,
            balls: Balls::new(),
            repair: None,
            unweighted: false,
            repeats: None,
            seed: seed::DEFAULT,
            progress: Progress::default(),
        }
    }

    /// The solver of each part, which the processes compare by its `Debug` text. Default: [`Leiden`].
    pub fn solver(mut self, solver: impl Solver + Debug + 'static) -> Self {
        (self.solver_name, self.solver) = (format!("{solver:?}"), Arc::new(solver));
        self
    }

    /// As [`pm::Clusterer::resolution`].
    pub fn resolution(mut self, resolution: f64) -> Self {
        self.resolution = resolution;
        self
    }

    /// The balls. They always have a cap on part size, by default 1,000 vertices, and so grow through
    /// free vertices only. Their seed is replaced by this one's.
    pub fn balls(mut self, balls: Balls) -> Self {
        self.balls = balls;
        self
    }

    /// The rounds of repair after stitching, which never lower modularity. 0 is the paper's
    /// algorithm. They end early once 100 in a row have gained nothing. By default they go on while
    /// one gains 0.001, up to 10.
    pub fn repair(mut self, rounds: usize) -> Self {
        self.repair = Some(rounds);
        self
    }

    /// Whether to ignore the weights in the input. Default: no.
    pub fn unweighted(mut self, unweighted: bool) -> Self {
        self.unweighted = unweighted;
        self
    }

    /// The rule for repeated edges. Default: unweighted ones count once, weighted ones are refused.
    pub fn repeats(mut self, repeats: Repeats) -> Self {
        self.repeats = Some(repeats);
        self
    }

    /// The seed of all random choices.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Watches this process's work. If any process is cancelled, all return the best so far.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Joins the other processes and finds the communities. Each process gets the whole result.
    pub fn run(&self, hosts: &Hosts, input: &Input) -> Result<Communities, Error> {
        let (options, own_input) = (self.clone(), input.clone());
        net::run(hosts, input, self.terms(), &self.progress, move |peers| {
            options.job(peers, &own_input)
        })
    }

    fn terms(&self) -> Vec<(&'static str, String)> {
        vec![
            ("job", "cluster".into()),
            ("solver", self.solver_name.clone()),
            ("resolution", self.resolution.to_string()),
            ("choice of balls", format!("{:?}", self.balls)),
            ("repair", format!("{:?}", self.repair)),
            ("rule for weights", format!("{:?}", (self.unweighted, self.repeats))),
            ("seed", self.seed.to_string()),
        ]
    }

    fn job(&self, peers: &mut Peers, input: &Input) -> Result<Communities, Error> {
        let Self { resolution, seed, .. } = *self;
        // Bad options are refused before the long read.
        pm::Clusterer::new().resolution(resolution).run(&pm::Graph::from_edges(1, [])?)?;
        self.balls.rule()?;
        let (level, ids) = Level::load(peers, input, self.unweighted, self.repeats)?;
        peers.mark_read();

        let parts = Parts::draw(peers, &level.rows, &self.balls.clone().seed(seed))?;
        let (mut partition, cut_edges) = merge::solve_parts(peers, &level, &parts, self)?;
        let stitched = level.modularity(peers, &partition, resolution)?;
        let (mut modularity, mut patience) = (stitched, Patience::default());
        for round in 0..self.repair.unwrap_or(MAX_ROUNDS) {
            if peers.should_stop("repairing", round)? {
                break;
            }
            let seed = seed::derive(!seed, round as u64);
            let repair = Repair { resolution, seed, input_edges: level.edges };
            let repaired = repair.run(peers, &level, partition.clone())?;
            let value = level.modularity(peers, &repaired, resolution)?;
            let enough = match self.repair {
                Some(_) => patience.runs_out(value > modularity),
                None => value - modularity < WORTHWHILE,
            };
            if value > modularity {
                (partition, modularity) = (repaired, value);
            }
            if enough {
                break;
            }
        }
        Ok(Communities {
            ids,
            evidence: evidence::weigh(peers, &level, &partition)?,
            partition,
            modularity,
            stitched,
            edges: level.edges,
            weighted: peers.total(level.rows.is_weighted().into())? > 0,
            parts: parts.partition.part_count(),
            cut_edges,
            interrupted: peers.should_stop("finishing", 0)?,
            usage: peers.usage()?,
        })
    }
}

impl Debug for Clusterer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.terms()).finish()
    }
}
