//! Choosing the resolution that the graph supports best.
//!
//! The graph is solved on a ladder of resolutions, each from the same start. A rung's support is
//!
//! evidence · persistence⁴ · coarseness^¼,
//!
//! where persistence is the mean adjusted Rand index with the partitions at half and at twice the
//! resolution, and coarseness is 1/K for K communities of equal volume. Evidence alone finds planted
//! groups. But it also rewards cutting a long or layered group into arbitrary pieces, and those do
//! not persist. Where nothing persists much, the last factor prefers few communities.
//!
//! Stray components cost more to name than their edges save, and much the same on every rung. Where
//! they do, evidence is counted from that of the components, so that they do not sway the choice.

use std::collections::BTreeMap;

use graph_core::{Partition, ari};
use rayon::prelude::*;

use super::result::{Candidate, Communities};
use super::score::Scorer;
use super::starts::{Starts, side_by_side};
use crate::evidence::Evidence;
use crate::{Error, Problem};

/// On labelled graphs, real and planted, powers from 3 to 6 do equally well.
const PERSISTENCE_POWER: i32 = 4;
/// Likewise from 0.2 to 0.3. Below, citation graphs are cut too finely; above, planted groups merge.
const COARSENESS_POWER: f64 = 0.25;
/// A rung needs this share of the largest evidence. The connected components persist for ever, and
/// say little.
const LEAST_SHARE: f64 = 1.0 / 3.0;
/// Rung r has 2^(r/2) times the usual resolution, so this many make a factor of 2.
const OCTAVE: i32 = 2;
/// A small graph is solved on all rungs within a factor of 32 of the usual resolution. A large one
/// is solved on every other rung, and only as far out as the evidence leads.
const SPAN: i32 = 5 * OCTAVE;
/// No graph with 32-bit ids needs more.
const HIGHEST: i32 = 40 * OCTAVE;
/// A smaller factor between two amounts of evidence is the solver's noise.
const RISE: f64 = 1.001;
/// The ladder goes on past the peak of evidence while this share of it is left, since the groups that
/// persist may be a little finer.
const NEAR_PEAK: f64 = 0.9;
/// It ends at a rung that persists so well.
const SETTLED: f64 = 0.99;
/// The agreement of the lowest rungs with those that were not tried: about that of halved communities.
const UNTRIED: f64 = 0.5;

/// The result at the best-supported resolution, with all that were tried.
pub(super) fn best_supported(starts: Starts, problem: &Problem) -> Result<Communities, Error> {
    let (rungs, agreements) = (BTreeMap::new(), BTreeMap::new());
    let mut ladder = Ladder { starts, problem, strays: strays(starts.scorer), rungs, agreements };
    if problem.is_large() {
        [0, OCTAVE, -OCTAVE].into_iter().try_for_each(|rung| ladder.solve(&[rung]))?;
    } else {
        let mut rungs: Vec<i32> = (-SPAN..=SPAN).collect();
        rungs.sort_by_key(|rung| rung.abs());
        side_by_side(problem.graph(), rungs.len(), || ladder.solve(&rungs))?;
    }
    while let Some(rungs) = ladder.next().filter(|_| !problem.progress().is_cancelled()) {
        ladder.solve(&rungs)?;
    }
    let candidate = |(&rung, found)| {
        let mut candidate = Candidate::of(found, ladder.persistence(rung));
        candidate.worth = Some(ladder.worth(rung)).filter(|worth| worth.is_finite());
        candidate
    };
    let candidates = ladder.rungs.iter().map(candidate).collect();
    let best = ladder.best().and_then(|rung| ladder.rungs.remove(&rung));
    Ok(Communities { candidates, ..best.ok_or(Error::Cancelled)? })
}

/// What the connected components add to the evidence of one community, if that is a loss.
fn strays(scorer: &Scorer) -> Evidence {
    let components = scorer.graph.components();
    if components.part_count() < 2 {
        return Evidence::default();
    }
    let evidence = |partition| scorer.score(partition, 1.0).evidence;
    let added =
        evidence(components).beyond(evidence(Partition::new(vec![0; scorer.graph.vertex_count()])));
    if added.nats() < 0.0 { added } else { Evidence::default() }
}

struct Ladder<'a> {
    starts: Starts<'a>,
    problem: &'a Problem<'a>,
    strays: Evidence,
    rungs: BTreeMap<i32, Communities>,
    /// The adjusted Rand index of a rung with the one an octave above.
    agreements: BTreeMap<i32, f64>,
}

impl Ladder<'_> {
    fn solve(&mut self, rungs: &[i32]) -> Result<(), Error> {
        let problem = self.problem;
        let _ = problem.report("trying resolutions", self.rungs.len() as u64, None);
        let solve = |&rung: &i32| {
            let factor = (f64::from(rung) / f64::from(OCTAVE)).exp2();
            let solved = self.starts.solve(&problem.rescaled(factor));
            // A solver that was stopped says nothing of its resolution, but there must be an answer.
            (rung == 0 || !problem.progress().is_cancelled()).then_some((rung, solved))
        };
        let wanted = |&&rung: &&i32| rung == 0 || !problem.progress().is_cancelled();
        let solved: Vec<_> =
            rungs.par_iter().with_max_len(1).filter(wanted).filter_map(solve).collect();
        for (rung, found) in solved {
            self.rungs.insert(rung, found?);
        }
        for (&rung, found) in &self.rungs {
            if let Some(above) = self.rungs.get(&(rung + OCTAVE))
                && !self.agreements.contains_key(&rung)
            {
                self.agreements.insert(rung, ari(&found.partition, &above.partition)?);
            }
        }
        Ok(())
    }

    fn evidence(&self, rung: i32) -> Evidence {
        self.rungs
            .get(&rung)
            .map_or(Evidence::default(), |found| found.evidence.beyond(self.strays))
    }

    /// The rungs of one more octave, if a better one may lie there.
    fn next(&self) -> Option<Vec<i32>> {
        let (&bottom, &top) = (self.rungs.keys().next()?, self.rungs.keys().next_back()?);
        let evidence = |rung: i32| self.evidence(rung).nats();
        let below = (bottom..=top - OCTAVE).map(evidence).fold(0.0, f64::max);
        let lasting = self.rungs.keys().map(|&rung| self.lasting(rung)).fold(0.0, f64::max);
        let step = if self.problem.is_large() { OCTAVE } else { 1 };
        let unsettled = self.persistence(top).is_some_and(|persistence| persistence < SETTLED);
        let needed = if unsettled { NEAR_PEAK } else { RISE };
        if top < HIGHEST && evidence(top) > needed * below || top < SPAN && below == 0.0 {
            return Some((top + step..=top + OCTAVE).step_by(step as usize).collect());
        }
        // Evidence falls off below its peak, so no lower rung can have more that lasts.
        let promising = evidence(bottom) > RISE * lasting || lasting == 0.0;
        (bottom > -SPAN && promising).then(|| vec![bottom - OCTAVE])
    }

    fn persistence(&self, rung: i32) -> Option<f64> {
        let sides = [rung - OCTAVE, rung].map(|lower| self.agreements.get(&lower).copied());
        sides.into_iter().flatten().reduce(f64::midpoint)
    }

    /// The evidence, as far as it persists.
    fn lasting(&self, rung: i32) -> f64 {
        let known = self.persistence(rung).unwrap_or(1.0).max(0.0);
        let is_lowest = !self.rungs.contains_key(&(rung - OCTAVE));
        let persistence = if is_lowest { known.midpoint(UNTRIED) } else { known };
        self.evidence(rung).nats() * persistence.powi(PERSISTENCE_POWER)
    }

    fn worth(&self, rung: i32) -> f64 {
        let most = self.rungs.keys().map(|&rung| self.evidence(rung).nats()).fold(0.0, f64::max);
        match self.evidence(rung) {
            // Where nothing beats chance, no division would have the most evidence. The best
            // division is the one that earns most of its cost.
            evidence if most == 0.0 => evidence.saved / evidence.cost.max(1.0),
            evidence if evidence.nats() < LEAST_SHARE * most => f64::NEG_INFINITY,
            evidence => self.lasting(rung) * evidence.coarseness.powf(COARSENESS_POWER),
        }
    }

    /// Of equally good rungs, the one nearest to the usual resolution.
    fn best(&self) -> Option<i32> {
        let order = |a: &i32, b: &i32| {
            self.worth(*a).total_cmp(&self.worth(*b)).then(b.abs().cmp(&a.abs()))
        };
        self.rungs.keys().copied().max_by(order)
    }
}
