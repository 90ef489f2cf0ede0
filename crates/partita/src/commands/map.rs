//! `partita map`.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use partita_plot::Panel;
use pm::map::{Answer, Auto, Exact, Icm, Inference, Model, Request, Solver, Status, Trws, uai};
use pm_timely::{Hosts, Input};

use crate::args::{Decoding, Distributed, Parts, Usage, With, report_usage, values};
use crate::outputs::{Content, Plan};
use crate::session::Session;

/// The most probable assignment of a pairwise Markov random field, with a bound on the optimum
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Example:\n  partita map model.uai --evidence model.evid -o assignment.tsv")]
#[command(mut_arg("hosts", |hosts| hosts.conflicts_with_all(["time_limit", "warm_start", "encoding"])))]
pub(crate) struct Map {
    /// The model, in the UAI format
    model: PathBuf,
    /// Observed variables, in the UAI evidence format
    #[arg(long, value_name = "FILE")]
    evidence: Option<PathBuf>,
    /// The solver of the whole model, or of each part
    #[arg(long, default_value = "auto")]
    solver: Kind,
    /// With --solver trws, the most iterations [default: 1000]
    #[arg(long, value_name = "N", value_parser = values::count)]
    iterations: Option<usize>,
    /// Return the best so far after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Start from this assignment, in the UAI solution format
    #[arg(long, value_name = "FILE")]
    warm_start: Option<PathBuf>,
    /// Also write the assignment in the UAI solution format
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Draw the value and the bound by iteration
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    parts: Parts,
    #[command(flatten)]
    pub(crate) distributed: Distributed,
    #[command(flatten)]
    decoding: Decoding,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    /// TRW-S, then repair and search while a gap remains and rounds pay
    Auto,
    /// Tree-reweighted message passing alone
    Trws,
    /// Single-variable improvement alone
    Icm,
    /// The proven optimum, however long that takes
    Exact,
}

/// A solver and its limit on iterations.
#[derive(Debug)]
struct Choice(Kind, Option<usize>);

impl Solver for Choice {
    fn solve(&self, request: &Request<'_>) -> Result<Answer, pm::Error> {
        match self.0 {
            Kind::Auto => Auto::new().solve(request),
            Kind::Trws => Trws::new().with(self.1, Trws::max_iterations).solve(request),
            Kind::Icm => Icm::new().solve(request),
            Kind::Exact => Exact::new().solve(request),
        }
    }
}

/// What a run on one machine or several found.
struct Found {
    labels: Option<Vec<u32>>,
    status: Status,
    /// The value and the bound after each iteration or round, ending with the final ones.
    trace: Vec<(f64, f64)>,
}

impl Map {
    pub(crate) fn plan(&self) -> Plan {
        let own = |path| Option::as_ref(path).filter(|_| self.distributed.writes_output());
        Plan::new(Content::Table)
            .reads(&self.model)
            .reads(&self.evidence)
            .reads(&self.warm_start)
            .reads(&self.distributed.hosts)
            .writes("--plot", own(&self.plot), Content::Svg)
            .writes("--solution", own(&self.solution), Content::Text("a UAI solution"))
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        if self.iterations.is_some() && self.solver != Kind::Trws {
            bail!(Usage("--iterations needs --solver trws".into()));
        }
        let writes = self.distributed.writes_output();
        let found = match self.distributed.setup(&self.model)? {
            Some((hosts, input)) => self.across_machines(session, &hosts, &input)?,
            None => self.here(session)?,
        };
        session.fact("status", match found.status {
            Status::Optimal => "optimal",
            Status::Feasible => "feasible",
            Status::Infeasible => "infeasible",
            _ => bail!("every assignment that was tried breaks a hard constraint; --solver exact settles whether one exists"),
        });
        if writes { found.write(session) } else { Ok(()) }
    }

    fn here(&self, session: &mut Session) -> Result<Found> {
        let mut model = self.read_model(session)?;
        if let Some(path) = &self.evidence {
            let text = self.decoding.text(session, path)?;
            let observed =
                uai::parse_evidence(text.as_str(), &model).context(text.name().to_owned())?;
            observed
                .into_iter()
                .try_for_each(|(variable, label)| model.observe(variable, label))?;
        }
        let mut options =
            (Inference::new().solver(Choice(self.solver, self.iterations)).seed(session.seed))
                .with(self.parts.balls(), Inference::balls)
                .with(self.parts.repair, Inference::repair)
                .with(self.time_limit, Inference::time_limit);
        if let Some(path) = &self.warm_start {
            let text = self.decoding.text(session, path)?;
            options = options.warm_start(
                uai::parse_solution(text.as_str(), &model).context(text.name().to_owned())?,
            );
        }
        let found = session.solve(|progress| options.progress(progress).run(&model))?;

        report(
            session,
            model.variable_count(),
            model.edge_count(),
            found.value(),
            found.upper_bound(),
        );
        session.fact("iterations", found.trace().len());
        session.fact("parts", found.partition().map_or(1, pm::Partition::part_count));
        session.fact("cut_edges", found.cut_edge_count());
        session.fact("cut_loss", found.partition().map(|_| found.cut_loss()));
        session.interrupted(found.interrupted());
        let trace =
            found.trace().iter().map(|point| (point.value(), point.upper_bound())).collect();
        Ok(Found { trace, status: found.status(), labels: found.into_labels() })
    }

    /// A file in plain UTF-8 is streamed, since its text is larger than the model. Any other, and one
    /// with a mistake, is decoded first.
    fn read_model(&self, session: &mut Session) -> Result<Model> {
        if self.decoding.encoding.is_none() && self.model.as_os_str() != "-" && self.model.is_file()
        {
            let streamed = session.read(|| uai::read_model(File::open(&self.model)?));
            if let Ok(model) = streamed {
                return Ok(model);
            }
        }
        let text = self.decoding.text(session, &self.model)?;
        session.read(|| uai::parse_model(text.as_str())).context(text.name().to_owned())
    }

    fn across_machines(
        &self,
        session: &mut Session,
        hosts: &Hosts,
        input: &Input,
    ) -> Result<Found> {
        use pm_timely::Inference;
        let evidence =
            self.evidence.as_ref().map(|path| self.decoding.text(session, path)).transpose()?;
        let options =
            (Inference::new().solver(Choice(self.solver, self.iterations)).seed(session.seed))
                .with(evidence, |options, text| options.evidence(text.name(), text.as_str()))
                .with(self.parts.balls(), Inference::balls)
                .with(self.parts.repair, Inference::repair);
        let found = session.solve(|progress| options.progress(progress).run(hosts, input))?;

        let (value, bound) = (found.value(), found.upper_bound());
        report(session, found.variable_count(), found.edge_count(), value, bound);
        session.fact("iterations", found.values().len());
        session.fact("parts", found.part_count());
        session.fact("cut_edges", found.cut_edge_count());
        report_usage(session, hosts, found.usage());
        session.interrupted(found.interrupted());
        let trace = found.values().iter().map(|&value| (value, bound)).collect();
        Ok(Found { trace, status: found.status(), labels: found.labels().map(<[u32]>::to_vec) })
    }
}

fn report(session: &mut Session, variables: usize, edges: usize, value: f64, bound: f64) {
    session.fact("variables", variables);
    session.fact("edges", edges);
    session.fact("value", value);
    session.fact("upper_bound", bound);
    session.fact("gap", bound - value);
}

impl Found {
    fn write(self, session: &mut Session) -> Result<()> {
        let steps = || (1..).map(f64::from).zip(&self.trace);
        let panel = Panel::new("Value and bound", "iteration or round", "log-potential")
            .line("best value", steps().map(|(step, point)| (step, point.0)))
            .line("upper bound", steps().map(|(step, point)| (step, point.1)));
        session.plot(|| vec![panel])?;
        if let Some(labels) = &self.labels {
            session.write_further("--solution", |out, _| {
                uai::write_solution(labels, out).map_err(io::Error::other)
            })?;
        }
        if self.labels.is_none() {
            session.warn("every assignment breaks a hard constraint, so the table has no rows");
        }
        let labels = self.labels.unwrap_or_default();
        session.table(["variable", "label"], labels.len(), |table, v| {
            table.integer(v as u64).integer(labels[v].into());
        })
    }
}
