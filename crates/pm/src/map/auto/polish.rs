//! Improving an assignment by solving regions of it exactly.

use graph_core::seed;

use super::reduce::{LARGE, Reducer, Search};
use crate::map::Request;
use crate::map::exact::{eliminate, order};
use crate::map::merge::Repair;
use crate::map::model::score::exceeds;
use crate::map::solver::Best;
use crate::{Balls, Error};

/// The balls of a large component: small enough for a few regions to cover one.
const PART_SIZE: usize = 400;
/// The second round of balls mends the seams of the first.
const BALL_ROUNDS: usize = 2;
/// The operations that a part of a large component gets.
const LIGHT_BUDGET: f64 = 1e8;
/// A region's tables have at least 2 to this power entries. Up to there, filling them costs little
/// beside choosing the region.
const REGION_BITS: u32 = 6;
/// Polishing ends after so many regions, or so many in a row that do not help. One may just have
/// missed the faulty place.
const MAX_REGIONS: u64 = 30;
const PATIENCE: usize = 2;

/// Polishing alone, for the parts of a large component.
pub(super) struct Light;

impl Search for Light {
    const IS_LIGHT: bool = true;

    fn run(&self, request: &Request<'_>) -> Result<Best, Error> {
        let model = request.model();
        let mut best = Best::new(model, request.first_labels(), f64::INFINITY);
        best.offer(model, polish(&request.child(model, 0), best.labels.clone(), 0, LIGHT_BUDGET)?);
        best.tighten(model.termwise_bound());
        Ok(best)
    }
}

/// Solves random regions exactly, with the other variables held, until that stops helping or
/// has taken `budget` operations. Each step of `depth` doubles the regions' tables.
pub(super) fn polish(
    request: &Request<'_>,
    labels: Vec<u32>,
    depth: u32,
    mut budget: f64,
) -> Result<Vec<u32>, Error> {
    let model = request.model();
    let mut best = Best::new(model, labels, f64::INFINITY);
    if model.variable_count() > LARGE {
        let balls = Balls::new().part_size(PART_SIZE);
        Repair { balls: &balls, solver: &Reducer(Light), rounds: Some(BALL_ROUNDS) }
            .run(request, &mut best)?;
        return Ok(best.labels);
    }
    // Large enough for a forest at least.
    let pair = 2 * model.max_label_count().next_power_of_two().ilog2();
    let bits = pair.max(REGION_BITS + depth);
    let mut idle = 0;
    for step in 0..MAX_REGIONS {
        let (before, mut labels) = (best.value, best.labels.clone());
        let (region, work) = order::region(model, bits, seed::derive(request.seed(), step));
        if request.should_stop() || !eliminate(request, &region, &mut labels) {
            break;
        }
        best.offer(model, labels);
        idle = if exceeds(best.value, before) { 0 } else { idle + 1 };
        request.spend(work);
        budget -= work;
        if idle == PATIENCE || budget < 0.0 {
            break;
        }
    }
    Ok(best.labels)
}
