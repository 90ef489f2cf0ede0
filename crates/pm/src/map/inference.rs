//! The options of a run, and the run itself.

use std::sync::Arc;
use std::time::Duration;

use graph_core::{Partition, Progress, scale, seed};

use super::merge::{Repair, merge};
use super::model::Encoding;
use super::solver::{Best, Control};
use super::{Auto, Checkpoint, Model, Request, Solution, Solver, Stage};
use crate::{Balls, Error};

/// The size of the parts that repair draws, if no balls were given.
const REPAIR_PART_SIZE: usize = 100;
/// A model whose terms are all below this size is solved in smaller units.
const TINY: f64 = 1e-3;
/// The rounding of a term above this size is not negligible.
const HUGE: f64 = 1e6;

/// The best assignment that [`Auto`] finds, with a bound on the optimum.
pub fn solve(model: &Model) -> Result<Solution, Error> {
    Inference::new().run(model)
}

/// Options for MAP inference.
///
/// By default the solver gets the whole model. With [`balls`](Self::balls) or a
/// [`partition`](Self::partition) this is Partition-Merge: the parts are solved in parallel without
/// the edges between them, and their labels are put together. The bound is then the sum of the
/// parts' bounds and of the cut edges' largest values.
///
/// A factor over three or more variables becomes one more variable, whose labels are its table's
/// allowed entries, and which hard constraints tie to its own. A [`Solver`] and the balls get that
/// pairwise model. Its answer is then improved by single changes to the model's own variables, and
/// only those stand in the [`Solution`].
///
/// A round of repair draws new balls and solves each with all other variables held. A change is
/// kept only if it still helps after the changes to the parts before it, so repair never lowers the
/// value. The result does not depend on the number of threads, unless the run is cut short.
///
/// # Complexity
///
/// That of the solver, on the whole model or on each part in each round.
///
/// # Errors
///
/// If an option is out of range, the warm start or the partition does not fit the model, or the work
/// would not fit in memory. A model without a feasible assignment is no error: see
/// [`Solution::status`]. It never panics.
///
/// # Example
///
/// ```
/// use pm::Balls;
/// use pm::map::{Inference, Model, Trws};
///
/// let ring: Vec<_> = (0..60).map(|v| (v, (v + 1) % 60)).collect();
/// let model = Model::from_binary_energy(&[-1.0; 60], &ring, &[3.0; 60])?;
/// let options = Inference::new().solver(Trws::new()).balls(Balls::new().radius(3));
/// let plain = options.clone().repair(0).run(&model)?;
/// let repaired = options.run(&model)?;
/// assert!(plain.value() <= repaired.value() && repaired.value() <= repaired.upper_bound());
/// # Ok::<(), pm::Error>(())
/// ```
///
/// # References
///
/// - V. Blondel, K. Jung, P. Kohli, D. Shah and S. Won, "Partition-Merge: Distributed Inference and
///   Modularity Optimization", IEEE Access 9, 2021, <https://doi.org/10.1109/ACCESS.2021.3070490>.
#[derive(Debug, Clone)]
#[must_use]
pub struct Inference {
    solver: Arc<dyn Solver>,
    balls: Option<Balls>,
    partition: Option<Partition>,
    repair: Option<usize>,
    warm_start: Option<Vec<u32>>,
    seed: u64,
    time_limit: Option<Duration>,
    progress: Progress,
}

impl Default for Inference {
    fn default() -> Self {
        Self::new()
    }
}

impl Inference {
    /// The default options.
    pub fn new() -> Self {
        Self {
            solver: Arc::new(Auto::new()),
            balls: None,
            partition: None,
            repair: None,
            warm_start: None,
            seed: seed::DEFAULT,
            time_limit: None,
            progress: Progress::default(),
        }
    }

    /// The solver of the whole model, or of each part. Default: [`Auto`].
    pub fn solver(mut self, solver: impl Solver + 'static) -> Self {
        self.solver = Arc::new(solver);
        self
    }

    /// Cuts the model into balls and solves them apart. Their seed is replaced by this run's.
    pub fn balls(mut self, balls: Balls) -> Self {
        self.balls = Some(balls);
        self
    }

    /// Cuts the model into balls of at most this many variables. It keeps the other options of any
    /// [`balls`](Self::balls) that were given before.
    pub fn part_size(mut self, variables: usize) -> Self {
        self.balls = Some(self.balls.unwrap_or_default().part_size(variables));
        self
    }

    /// Solves these parts apart. [`balls`](Self::balls) then serve for repair only.
    pub fn partition(mut self, partition: Partition) -> Self {
        self.partition = Some(partition);
        self
    }

    /// The number of rounds of repair, which end early if the gap closes or 100 in a row change
    /// nothing. 0 gives the paper's plain method. Without [`balls`](Self::balls), a round draws
    /// parts of at most 100 variables.
    ///
    /// By default Partition-Merge repairs until two rounds in a row have each closed less than a
    /// thousandth of the gap, for at most 100 rounds, and a run on the whole model adds none.
    pub fn repair(mut self, rounds: usize) -> Self {
        self.repair = Some(rounds);
        self
    }

    /// An assignment to start from, with one label per variable. The result is at least as good.
    pub fn warm_start(mut self, labels: Vec<u32>) -> Self {
        self.warm_start = Some(labels);
        self
    }

    /// The seed of all random choices.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Returns the best so far, with a valid bound, soon after this much time. One pass over the
    /// model is always finished.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Reports each iteration and round. A cancelled run returns its best so far.
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Looks for the assignment of `model` with the largest value.
    pub fn run(&self, model: &Model) -> Result<Solution, Error> {
        if let Some(labels) = &self.warm_start {
            let unfit = |reason| Error::parameter("warm_start", format!("does not fit: {reason}"));
            model.check_labels(labels).map_err(unfit)?;
        }
        let n = model.variable_count();
        self.partition.iter().try_for_each(|partition| partition.check_covers(n))?;
        let options = Self { progress: self.progress.within(self.time_limit), ..self.clone() };
        if model.factors().is_empty() {
            return options.run_pairwise(model, None);
        }
        let encoding = Encoding::new(model)?;
        let options = Self {
            warm_start: self.warm_start.as_ref().map(|labels| encoding.extend(labels)),
            partition: self
                .partition
                .as_ref()
                .map(|parts| Partition::new(encoding.extend_parts(parts.labels()))),
            ..options
        };
        let mut solution = options.run_pairwise(&encoding.model, Some(&encoding))?;
        solution.labels.truncate(n);
        if let Some(cut) = &mut solution.cut {
            cut.partition = Partition::new(cut.partition.labels()[..n].to_vec());
        }
        Ok(solution)
    }

    /// For a model without factors, which may be the `encoding` of one with some.
    fn run_pairwise(
        &self,
        model: &Model,
        encoding: Option<&Encoding<'_>>,
    ) -> Result<Solution, Error> {
        let largest = model.largest_term();
        if largest > 0.0 && largest < TINY {
            let unit = scale::power_below(largest);
            return Ok(self.run_pairwise(&model.in_units(unit), encoding)?.times(unit));
        }
        let mut control = Control::new(self.progress.clone());
        control.has_huge_terms = largest > HUGE;
        let mut request = Request::new(model, self.seed, &control);
        if let Some(labels) = &self.warm_start {
            request = request.starting_at(labels);
        }
        let settle = |best: &mut Best| {
            if let Some(encoding) = encoding.filter(|_| !best.is_closed()) {
                best.offer(model, encoding.settle(&best.labels, || request.should_stop()));
            }
        };
        let (mut best, cut) = match self.first_partition(model)? {
            Some(partition) => {
                let (best, cut) = merge(&request, partition, &*self.solver)?;
                request.record(Stage::Merge, best.value, best.bound);
                (best, Some(cut))
            }
            None => {
                let answer = request.ask(&*self.solver)?;
                (Best::new(model, answer.labels, answer.bound), None)
            }
        };
        settle(&mut best);
        if let Some(labels) = &self.warm_start {
            best.offer(model, labels.clone());
        }
        let fallback = Balls::new().part_size(REPAIR_PART_SIZE);
        let balls = self.balls.as_ref().unwrap_or(&fallback);
        let rounds = self.repair.or(cut.is_none().then_some(0));
        Repair { balls, solver: &*self.solver, rounds }.run(&request, &mut best)?;
        settle(&mut best);

        best.check_bound(model)?;
        let last = Checkpoint::new(Stage::Answer, best.value, best.bound.max(best.value));
        let (interrupted, trace) = control.finish(last);
        Ok(Solution { labels: best.labels, last, trace, cut, interrupted, unit: None })
    }

    fn first_partition(&self, model: &Model) -> Result<Option<Partition>, Error> {
        if let Some(partition) = &self.partition {
            return Ok(Some(partition.clone()));
        }
        let draw = |balls: Balls| balls.seed(self.seed).run_until(model.graph(), &self.progress);
        Ok(self.balls.clone().map(draw).transpose()?.map(|balls| balls.into_partition()))
    }
}
