//! Communities as facts, charts and a table.

use std::sync::Arc;

use graph_core::Graph;
use graph_io::{Labels, Names};
use partita_plot::{Grouping, Panel};
use pm::{Candidate, Communities, Merge};
use serde_json::json;

use super::ids::Ids;
use crate::NoteKind;
use crate::error::Result;
use crate::network::Network;
use crate::session::Session;
use crate::table::{Column, Table};
use crate::tasks::picture;

pub(super) fn state(session: &mut Session, found: &Communities) {
    session.symmetrized(found.symmetrized());
    session.fact("communities", found.partition().part_count());
    session.fact("modularity", found.modularity());
    session.fact("quality", found.quality());
    session.fact("resolution", found.resolution());
    session.fact("upper_bound", found.upper_bound());
    session.fact("parts", found.merge().map_or(1, Merge::part_count));
    session.fact("cut_edges", found.merge().map_or(0, Merge::cut_edge_count));
    if let Some(merge) = found.merge() {
        session.fact("modularity_before_repair", merge.modularity_before_repair());
        session.fact("loss_bound", merge.loss_bound());
        session.fact("loss_bound_holds", "if every part was solved exactly");
    }
    if let Some(generations) = found.generations() {
        session.fact("generations", generations);
    }
    if !found.levels().is_empty() {
        let counts = found.levels().iter().map(|level| level.part_count());
        session.fact("level_communities", counts.collect::<Vec<_>>());
    }
    if !found.candidates().is_empty() {
        state_candidates(session, found.candidates());
    }
    session.interrupted(found.interrupted());
}

fn state_candidates(session: &mut Session, tried: &[Candidate]) {
    let facts = |c: &Candidate| {
        json!({
            "resolution": c.resolution(),
            "communities": c.community_count(),
            "evidence": c.evidence(),
            "persistence": c.persistence(),
        })
    };
    session.fact("candidates", tried.iter().map(facts).collect::<Vec<_>>());
    if let Some(count @ 1..) = tried.first().map(Candidate::strays) {
        let text = format!(
            "`resolution=auto` judged without the small components, which blur the evidence: {count} left out"
        );
        session.note(NoteKind::Advice, text);
    }
    let brief = |c: &Candidate| {
        let rounded: f64 = format!("{:.2e}", c.resolution()).parse().unwrap_or(c.resolution());
        format!("{rounded:?} ({})", c.community_count())
    };
    let list = tried.iter().map(brief).collect::<Vec<_>>().join(", ");
    session.note(
        NoteKind::Advice,
        format!("resolutions tried, with their numbers of communities: {list}"),
    );
}

pub(super) fn state_undersized(
    session: &mut Session,
    found: &Communities,
    size: usize,
    names: &Names,
) {
    session.fact("undersized", found.undersized());
    let sizes = found.partition().sizes();
    if let Some(v) = found.partition().labels().iter().position(|&c| sizes[c as usize] < size) {
        let text = format!(
            "`min_size` is not met by {} of the communities, such as that of {:?}: they have no neighbour that can take them",
            found.undersized(),
            names.name(v as u32)
        );
        session.warn(NoteKind::Unplaced, text);
    }
}

pub(super) fn panels(
    found: &Communities,
    (graph, names): (&Graph, &Names),
    ids: &Ids,
    settled: &[u32],
) -> Vec<Panel> {
    let texts = matches!(ids, Ids::Texts(_)).then(|| ids.name(settled));
    let group_name = &|c: u32| match &texts {
        Some((texts, positions)) => texts.name(positions[c as usize]).into(),
        None => settled[c as usize].to_string(),
    };
    let mut panels = picture::of_graph((graph, names, found.partition().labels()), |grouping| {
        let panel = Grouping { group_name, ..grouping }.communities(graph.edges());
        vec![panel.noting(graph.check_non_negative().is_err(), "Negative edges are not drawn.")]
    });
    let mut profile = |title: &str, axis: &str, value: fn(&Candidate) -> Option<f64>| {
        let point = |c: &Candidate| Some((c.resolution(), value(c)?));
        let tried: Vec<_> = found.candidates().iter().filter_map(point).collect();
        let chosen = tried.iter().copied().find(|point| point.0 == found.resolution());
        if !tried.is_empty() {
            let panel = Panel::new(title, "resolution", axis).log_x();
            panels.push(panel.line("tried", tried).dots("chosen", chosen));
        }
    };
    let title = match found.candidates().iter().any(|tried| tried.strays() > 0) {
        true => "The highest score wins, without small components",
        false => "The highest score wins",
    };
    profile(title, "evidence, weighed by persistence", Candidate::worth);
    profile("Evidence", "nats over chance", |c| Some(c.evidence()));
    profile("Persistence", "ARI with half and twice the resolution", Candidate::persistence);
    profile("Number of communities", "communities", |c| Some(c.community_count() as f64));
    panels
}

/// Gives the table, or the network with the same columns as attributes.
pub(super) fn tabulate(
    session: &mut Session,
    network: &Network,
    found: &Communities,
    ids: &Ids,
    settled: &[u32],
) -> Result<()> {
    let partition = found.partition();
    let top = match ids {
        Ids::Numbers { .. } => Column::Integers(partition.lift(settled)?),
        Ids::Texts(_) => {
            let (names, positions) = ids.name(settled);
            Column::Names(Arc::new(names), Some(partition.lift(&positions)?))
        }
    };
    let heading = |number: usize| format!("level{}", number + 1);
    let mut table = Table::of("vertex", &network.names).and("community", top.clone());
    for (number, level) in found.levels().iter().enumerate() {
        let column =
            if number == 0 { top.clone() } else { Column::Integers(level.labels().to_vec()) };
        table = table.and(heading(number), column);
    }
    session.table_or_network(table, network, || {
        let (classes, positions) = ids.name(settled);
        let labels = partition.labels().iter().map(|&c| Some(positions[c as usize])).collect();
        let top = Labels::new(String::new(), labels, classes, &network.names, Vec::new());
        let level = |(number, level)| {
            (heading(number), if number == 0 { top.clone() } else { Labels::from(level) })
        };
        let levels: Vec<_> = found.levels().iter().enumerate().map(level).collect();
        std::iter::once(("community".to_owned(), top)).chain(levels)
    })
}
