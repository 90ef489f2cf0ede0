//! The solver trait, and what a solver is asked and answers.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use graph_core::{Progress, seed};

use super::model::score::closed;
use super::model::term::FORBIDDEN;
use super::solution::Checkpoint;
use super::{Model, Stage};
use crate::Error;

/// A method that looks for the best assignment of a model, or of one part of a model.
///
/// ```
/// use pm::map::{Answer, Inference, Model, Request, Solver};
///
/// struct AllZero;
///
/// impl Solver for AllZero {
///     fn solve(&self, request: &Request<'_>) -> Result<Answer, pm::Error> {
///         Ok(Answer::new(vec![0; request.model().variable_count()]))
///     }
/// }
///
/// let model = Model::from_binary_energy(&[-1.0, 2.0], &[(0, 1)], &[0.5])?;
/// let solution = Inference::new().solver(AllZero).run(&model)?;
/// assert_eq!((solution.value(), solution.upper_bound()), (0.0, 1.0));
/// # Ok::<(), pm::Error>(())
/// ```
pub trait Solver: Send + Sync {
    /// Returns one label per variable, even if they break a hard constraint. The caller checks
    /// them and computes their value. Parts are solved on several threads at once.
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error>;
}

impl fmt::Debug for dyn Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Solver")
    }
}

/// What a [`Solver`] found.
#[derive(Debug, Clone)]
#[must_use]
pub struct Answer {
    pub(crate) labels: Vec<u32>,
    pub(crate) bound: f64,
}

impl Answer {
    /// An assignment with no claim about the optimum.
    pub fn new(labels: Vec<u32>) -> Self {
        Self { labels, bound: f64::INFINITY }
    }

    /// Adds the claim that no assignment has a value above `bound`. −∞ claims that every
    /// assignment breaks a hard constraint.
    pub fn upper_bound(mut self, bound: f64) -> Self {
        self.bound = bound;
        self
    }
}

/// What all solvers of one run share: when to stop, and the record of values and bounds.
#[derive(Debug)]
pub(crate) struct Control {
    progress: Progress,
    stopped: AtomicBool,
    /// Whether the model has terms so large that their rounding can hide the others.
    pub(crate) has_huge_terms: bool,
    trace: Mutex<Vec<Checkpoint>>,
}

impl Control {
    pub(crate) fn new(progress: Progress) -> Self {
        let (stopped, trace) = (AtomicBool::new(false), Mutex::default());
        Self { progress, stopped, has_huge_terms: false, trace }
    }

    /// Whether some solver was told to stop, and the checkpoints, which end with `last`.
    pub(crate) fn finish(self, last: Checkpoint) -> (bool, Vec<Checkpoint>) {
        let mut trace = self.trace.into_inner().unwrap_or_else(PoisonError::into_inner);
        // The solvers sum in other orders than the final value does, and round differently.
        trace.iter_mut().for_each(|checkpoint| checkpoint.enclose(last));
        if !trace.last().is_some_and(|checkpoint| checkpoint.agrees_with(last)) {
            trace.push(last);
        }
        (self.stopped.into_inner(), trace)
    }
}

/// Counts operations of about a nanosecond each. Read when its tasks have ended, it does not depend
/// on the threads.
#[derive(Debug, Default)]
pub(crate) struct Meter(AtomicU64);

impl Meter {
    pub(crate) fn read(&self) -> f64 {
        self.0.load(Ordering::Relaxed) as f64
    }
}

/// What a [`Solver`] is asked to solve.
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    model: &'a Model,
    warm_start: Option<&'a [u32]>,
    seed: u64,
    control: &'a Control,
    /// What the rest of the whole model adds to a value and to a bound, if they are recorded.
    rest: Option<(f64, f64)>,
    /// This task's share of the run's budgets.
    share: f64,
    meter: Option<&'a Meter>,
}

impl<'a> Request<'a> {
    pub(crate) fn new(model: &'a Model, seed: u64, control: &'a Control) -> Self {
        Self {
            model,
            warm_start: None,
            seed,
            control,
            rest: Some((0.0, 0.0)),
            share: 1.0,
            meter: None,
        }
    }

    /// The model to solve. It has no [`factors`](Model::factors).
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// An assignment to start from, if there is one. It may break hard constraints.
    pub fn warm_start(&self) -> Option<&'a [u32]> {
        self.warm_start
    }

    /// The seed for any random choices.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Whether the run is cancelled or out of time. The solver should then return its best so far.
    pub fn should_stop(&self) -> bool {
        let Control { progress, stopped, .. } = self.control;
        let stop = progress.is_cancelled();
        if stop {
            stopped.store(true, Ordering::Relaxed);
        }
        stop
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.control.progress
    }

    /// By how much rounding may move a bound from message passing, where that is not negligible.
    pub(crate) fn rounding(&self) -> f64 {
        if self.control.has_huge_terms { 4.0 * f64::EPSILON * self.model.magnitude() } else { 0.0 }
    }

    pub(crate) fn share(&self) -> f64 {
        self.share
    }

    /// The same task, whose work `meter` counts.
    pub(crate) fn metered(self, meter: &'a Meter) -> Self {
        Self { meter: Some(meter), ..self }
    }

    /// Counts so many `operations`.
    pub(crate) fn spend(&self, operations: f64) {
        self.meter
            .iter()
            .for_each(|meter| _ = meter.0.fetch_add(operations as u64, Ordering::Relaxed));
    }

    /// An unrecorded request for the numbered sub-task `stream`, with a share by its size.
    pub(crate) fn child(&self, model: &'a Model, stream: u64) -> Self {
        let size = model.variable_count() as f64 / self.model.variable_count().max(1) as f64;
        Self {
            model,
            warm_start: None,
            rest: None,
            share: self.share * size,
            ..self.reseeded(stream)
        }
    }

    /// The same task on a smaller model with the same values.
    pub(crate) fn reduced_to(&self, model: &'a Model) -> Self {
        Self { model, warm_start: None, ..*self }
    }

    pub(crate) fn reseeded(&self, stream: u64) -> Self {
        Self { seed: seed::derive(self.seed, stream), ..*self }
    }

    pub(crate) fn starting_at(self, labels: &'a [u32]) -> Self {
        Self { warm_start: Some(labels), ..self }
    }

    /// Records like `parent`, whose model adds `value` and `bound` to those of this one.
    pub(crate) fn within(self, parent: &Request<'_>, value: f64, bound: f64) -> Self {
        Self { rest: parent.rest.map(|rest| (rest.0 + value, rest.1 + bound)), ..self }
    }

    /// A copy of the warm start, or else each variable's best label by its unary term.
    pub(crate) fn first_labels(&self) -> Vec<u32> {
        self.warm_start.map_or_else(|| self.model.greedy_labels(), <[u32]>::to_vec)
    }

    /// Tells the observer how far the work is, unless this is a sub-task.
    pub(crate) fn report(&self, stage: &'static str, done: usize, total: Option<usize>) {
        if self.rest.is_some() {
            // A cancellation reaches the solvers through `should_stop`.
            let trace = self.control.trace.lock().unwrap_or_else(PoisonError::into_inner);
            let standing = trace.last().map(|last| (last.value(), last.upper_bound()));
            drop(trace);
            let _ = self.control.progress.report_with(
                stage,
                done as u64,
                total.map(|n| n as u64),
                standing,
            );
        }
    }

    /// A function for any thread to call when one of `total` tasks is done.
    pub(crate) fn counter(&self, stage: &'static str, total: usize) -> impl Fn() + Sync {
        let finished = AtomicUsize::new(0);
        move || {
            let done = finished.fetch_add(1, Ordering::Relaxed) + 1;
            if done.is_multiple_of(1 + total / 100) {
                self.report(stage, done, Some(total));
            }
        }
    }

    /// Adds a checkpoint with the best value and bound so far, unless this is a sub-task.
    pub(crate) fn record(&self, stage: Stage, value: f64, bound: f64) {
        let Some(rest) = self.rest else { return };
        let mut trace = self.control.trace.lock().unwrap_or_else(PoisonError::into_inner);
        let last = trace.last().map(|last| (last.value(), last.upper_bound()));
        let (best, tightest) = last.unwrap_or((FORBIDDEN, f64::INFINITY));
        trace.push(Checkpoint::new(stage, best.max(value + rest.0), tightest.min(bound + rest.1)));
        let done = trace.len();
        drop(trace);
        self.report(stage.name(), done, None);
    }

    /// Runs a solver, and refuses an answer that does not fit the model. The bound is never ∞.
    pub(crate) fn ask(&self, solver: &dyn Solver) -> Result<Answer, Error> {
        let mut answer = solver.solve(self)?;
        let unfit = |reason| Error::Solver(format!("the solver's answer does not fit: {reason}"));
        self.model.check_labels(&answer.labels).map_err(unfit)?;
        if answer.bound.is_nan() {
            return Err(unfit("its bound is not a number".into()));
        }
        if answer.bound == f64::INFINITY {
            answer.bound = self.model.termwise_bound();
        }
        Ok(answer)
    }
}

/// An assignment with its value, and a bound on the optimum.
#[derive(Debug, Clone)]
pub(crate) struct Best {
    pub(crate) labels: Vec<u32>,
    pub(crate) value: f64,
    pub(crate) bound: f64,
}

impl Best {
    pub(crate) fn new(model: &Model, labels: Vec<u32>, bound: f64) -> Self {
        Self { value: model.score(&labels).value(), labels, bound }
    }

    /// For labels that an exact method found.
    pub(crate) fn optimal(model: &Model, labels: Vec<u32>) -> Self {
        let value = model.score(&labels).value();
        Self { labels, value, bound: value }
    }

    /// Refuses a bound that lies below the value by more than rounding can explain.
    pub(crate) fn check_bound(&self, model: &Model) -> Result<(), Error> {
        let Self { value, bound, .. } = *self;
        if value > bound && value - bound > 1e-7 * (value.abs() + model.magnitude()) {
            let reason = format!("the solver's bound {bound} is below a value reached, {value}");
            return Err(Error::Solver(reason));
        }
        Ok(())
    }

    /// Whether the assignment is proved optimal, or the model infeasible.
    pub(crate) fn is_closed(&self) -> bool {
        closed(self.value, self.bound)
    }

    /// Takes `labels` if they are better.
    pub(crate) fn offer(&mut self, model: &Model, labels: Vec<u32>) {
        let score = model.score(&labels);
        let closer = || self.value == FORBIDDEN && score.beats(model.score(&self.labels));
        if score.value() > self.value || closer() {
            (self.labels, self.value) = (labels, score.value());
        }
    }

    pub(crate) fn tighten(&mut self, bound: f64) {
        self.bound = self.bound.min(bound);
    }

    pub(crate) fn into_answer(self) -> Answer {
        Answer { labels: self.labels, bound: self.bound }
    }
}
