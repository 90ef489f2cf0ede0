//! `cluster` and `map` across machines, which only the command offers.

use std::path::{Path, PathBuf};
use std::time::Duration;

use pm_timely::{Clusterer, Hosts, Inference, Usage};

use super::{Cluster, Map, map};
use crate::error::Result;
use crate::options::{With, excludes};
use crate::outputs::{Content, Plan};
use crate::session::{Common, Session, Settings, Task};
use crate::table::{Column, Table};
use crate::{ClusterObjective, FileOr, NoteKind, Resolution};

/// The machines, and this process's place among them.
pub(crate) struct Machines {
    pub(crate) hosts: PathBuf,
    pub(crate) process: usize,
    /// Whether the input is this process's own share.
    pub(crate) shard: bool,
    pub(crate) connect_timeout: Option<Duration>,
}

/// A task on several machines.
pub(crate) struct Spread<T>(pub(crate) T, pub(crate) Machines);

impl Machines {
    fn setup(&self, input: &Path) -> Result<(Hosts, pm_timely::Input)> {
        let text = graph_io::Reader::new().read_text(&self.hosts)?;
        let hosts = (Hosts::parse(text.name(), text.as_str(), self.process)?)
            .version(env!("CARGO_PKG_VERSION"))
            .with(self.connect_timeout, Hosts::timeout);
        let input = if self.shard {
            pm_timely::Input::shard(input)
        } else {
            pm_timely::Input::shared(input)
        };
        Ok((hosts, input))
    }
}

impl<T: Common> Common for Spread<T> {
    /// Only process 0 has a table, so the others must not insist that its path exists for them.
    fn settings(&self) -> Settings<'_> {
        let settings = self.0.settings();
        Settings { output: settings.output.filter(|_| self.1.process == 0), ..settings }
    }
}

impl Task for Spread<Cluster> {
    type Input = PathBuf;

    /// No process holds the whole graph, to write it with its communities.
    fn plan(&self, input: &PathBuf) -> Result<Plan> {
        let Cluster { objective, resolution, .. } = self.0;
        let lacking = [
            ("objective", objective.is_some_and(|chosen| chosen != ClusterObjective::Modularity)),
            ("resolution=auto", resolution == Some(Resolution::Auto)),
        ];
        excludes(("hosts", true), &lacking)?;
        Ok(Plan::new(Content::Table).reads(Some(input)).reads(Some(&self.1.hosts)))
    }

    fn work(&self, input: PathBuf, session: &mut Session) -> Result<()> {
        let Self(task, machines) = self;
        let (hosts, input) = machines.setup(&input)?;
        let resolution =
            if let Some(Resolution::Given(given)) = task.resolution { given } else { 1.0 };
        let options = (Clusterer::new().solver(task.chosen()).seed(session.seed))
            .resolution(resolution)
            .with(session.reading.unweighted, Clusterer::unweighted)
            .with(session.reading.repeats, Clusterer::repeats)
            .with(task.balls(), Clusterer::balls)
            .with(task.repair, Clusterer::repair);
        let found = session.solve(|progress| options.progress(progress).run(&hosts, &input))?;

        if found.is_weighted() && session.reading.repeats.is_none() {
            let text = "the third column was read as the weight (`unweighted=true` ignores it)";
            session.note(NoteKind::Reading, text);
        }
        session.fact("vertices", found.ids().len());
        session.fact("edges", found.edge_count());
        session.fact("communities", found.partition().part_count());
        session.fact("modularity", found.modularity());
        session.fact("quality", found.modularity());
        session.fact("resolution", resolution);
        task.state_evidence(session, found.evidence(), found.edge_count(), found.interrupted());
        session.fact("parts", found.part_count());
        session.fact("cut_edges", found.cut_edge_count());
        session.fact("modularity_before_repair", found.modularity_before_repair());
        report_usage(session, &hosts, found.usage());
        session.interrupted(found.interrupted());
        if machines.process > 0 {
            return Ok(());
        }
        let table = Table::with_rows(found.ids().len())
            .and("vertex", Column::Integers(found.ids().to_vec()))
            .and("community", Column::Integers(found.partition().labels().to_vec()));
        session.table(table)
    }
}

impl Task for Spread<Map> {
    type Input = PathBuf;

    fn plan(&self, input: &PathBuf) -> Result<Plan> {
        let task = match self.1.process {
            0 => self.0.clone(),
            _ => Map { plot: None, solution: None, ..self.0.clone() },
        };
        Ok(task.plan(&input.into())?.reads(Some(&self.1.hosts)))
    }

    fn work(&self, input: PathBuf, session: &mut Session) -> Result<()> {
        let Self(task, machines) = self;
        let (hosts, input) = machines.setup(&input)?;
        let evidence = FileOr::path(&task.evidence).map(|path| session.text(path)).transpose()?;
        let options = (Inference::new().solver(task.chosen()).seed(session.seed))
            .with(evidence, |options, text| options.evidence(text.name(), text.as_str()))
            .with(task.balls(), Inference::balls)
            .with(task.repair, Inference::repair);
        let found = session.solve(|progress| options.progress(progress).run(&hosts, &input))?;

        let bound = found.upper_bound();
        map::describe(session, found.variable_count(), found.edge_count(), found.value(), bound);
        session.fact("iterations", found.values().len());
        session.fact("parts", found.part_count());
        session.fact("cut_edges", found.cut_edge_count());
        report_usage(session, &hosts, found.usage());
        session.interrupted(found.interrupted());
        let trace: Vec<_> = found.values().iter().map(|&value| (value, bound)).collect();
        map::conclude(session, found.status(), &trace, found.labels().map(<[u32]>::to_vec))
    }
}

fn report_usage(session: &mut Session, hosts: &Hosts, usage: Usage) {
    session.report.read_time += usage.read_time();
    session.report.solve_time = session.report.solve_time.saturating_sub(usage.read_time());
    session.fact("processes", hosts.process_count());
    session.fact("bytes_sent", usage.bytes_sent());
}
