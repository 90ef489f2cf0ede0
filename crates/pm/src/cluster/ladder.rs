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
//! If the connected components have no evidence as communities, all three are taken without the stray
//! ones. Otherwise they are groups like any other, as well-separated clusters of points are.

use std::collections::BTreeMap;

use graph_core::planted::MainPart;
use graph_core::{Partition, ari};
use rayon::prelude::*;

use super::result::{Candidate, Communities};
use super::starts::{Starts, side_by_side};
use crate::evidence::{Chance, Evidence};
use crate::null::{Null, Within};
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
    let main = Judge::of(starts);
    let (rungs, on_main, agreements) = Default::default();
    let mut ladder = Ladder { starts, problem, main, rungs, on_main, agreements };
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
        candidate.strays = ladder.main.as_ref().map_or(0, |main| main.0.strays);
        candidate
    };
    let candidates = ladder.rungs.iter().map(candidate).collect();
    let best = ladder.best().and_then(|rung| ladder.rungs.remove(&rung));
    Ok(Communities { candidates, ..best.ok_or(Error::Cancelled)? })
}

/// Weighs partitions of a graph on its main part.
struct Judge(MainPart, Chance);

impl Judge {
    /// `None` if the whole graph is to judge.
    fn of(Starts { options, scorer }: Starts) -> Option<Self> {
        let part = MainPart::of(scorer.graph)?;
        if scorer.score(scorer.graph.components(), 1.0).evidence() >= 0.0 {
            return None;
        }
        let signed = options.signed && part.graph.check_non_negative().is_err();
        let chance = Chance::new(&part.graph, &Null::of_graph(&part.graph, signed, true).into());
        Some(Self(part, chance))
    }

    fn weigh(&self, whole: &Partition) -> (Partition, Evidence) {
        let Self(part, chance) = self;
        let partition = part.share_of(whole);
        let within = Within::of(&part.graph, partition.labels());
        let evidence = chance.weigh(&partition, &within, chance.null.expected(&partition));
        (partition, evidence)
    }
}

struct Ladder<'a> {
    starts: Starts<'a>,
    problem: &'a Problem<'a>,
    main: Option<Judge>,
    rungs: BTreeMap<i32, Communities>,
    /// Each rung as `main` has it, if there is one.
    on_main: BTreeMap<i32, (Partition, Evidence)>,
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
            let found = found?;
            self.on_main
                .extend(self.main.as_ref().map(|main| (rung, main.weigh(&found.partition))));
            self.rungs.insert(rung, found);
        }
        for &rung in self.rungs.keys() {
            if self.rungs.contains_key(&(rung + OCTAVE)) && !self.agreements.contains_key(&rung) {
                let agreement = ari(self.judged(rung).0, self.judged(rung + OCTAVE).0)?;
                self.agreements.insert(rung, agreement);
            }
        }
        Ok(())
    }

    /// The partition and the evidence by which a rung is judged.
    fn judged(&self, rung: i32) -> (&Partition, Evidence) {
        match self.on_main.get(&rung) {
            Some((partition, evidence)) => (partition, *evidence),
            None => (&self.rungs[&rung].partition, self.rungs[&rung].evidence),
        }
    }

    /// 0 for a rung that was not tried.
    fn nats(&self, rung: i32) -> f64 {
        if self.rungs.contains_key(&rung) { self.judged(rung).1.nats() } else { 0.0 }
    }

    /// The rungs of one more octave, if a better one may lie there.
    fn next(&self) -> Option<Vec<i32>> {
        let (&bottom, &top) = (self.rungs.keys().next()?, self.rungs.keys().next_back()?);
        let evidence = |rung: i32| self.nats(rung);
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
        self.nats(rung) * persistence.powi(PERSISTENCE_POWER)
    }

    fn worth(&self, rung: i32) -> f64 {
        let most = self.rungs.keys().map(|&rung| self.nats(rung)).fold(0.0, f64::max);
        match self.judged(rung).1 {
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
