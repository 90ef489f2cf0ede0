//! What every command does around its work: timing, notes, the table, the summary and the JSON.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use anyhow::Result;
use graph_core::{Graph, Hypergraph, Partition, Progress};
use graph_io::{Format, Names, Network, Output, Reader, TableWriter, Writer};
use partita_plot::Panel;
use serde_json::{Map, Value, json};

use crate::args::Common;
use crate::outputs::{self, Outputs, Plan};
use crate::progress::Monitor;

pub(crate) type Table<'a> = TableWriter<&'a mut dyn Write>;

/// A graph or a hypergraph.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Graph(&'a Graph),
    Hypergraph(&'a Hypergraph),
}

impl Subject<'_> {
    /// Returns what the format could not hold.
    pub(crate) fn write(
        self,
        writer: &Writer,
        out: impl Write,
        names: &Names,
    ) -> io::Result<Vec<String>> {
        match self {
            Self::Graph(graph) => writer.write_graph(out, graph, names),
            Self::Hypergraph(hypergraph) => writer.write_hypergraph(out, hypergraph, names),
        }
    }
}

pub(crate) struct Session {
    pub(crate) seed: u64,
    quiet: bool,
    json: bool,
    prints_answer: bool,
    outputs: Outputs,
    /// The format that the name of the main output suggests.
    pub(crate) format: Option<Format>,
    monitor: Monitor,
    facts: Map<String, Value>,
    notes: Vec<String>,
    notes_are_the_answer: bool,
    read_time: Duration,
    solve_time: Duration,
}

impl Session {
    /// Checks the outputs before any work is done.
    pub(crate) fn start(common: &Common, plan: &Plan) -> Result<Self> {
        let outputs = Outputs::check(plan, common.output.as_deref(), common.json)?;
        // Started here, since rayon panics if it cannot start them when they are first needed.
        let threads =
            rayon::ThreadPoolBuilder::new().num_threads(common.threads.unwrap_or(0).into());
        threads.build_global().map_err(|error| {
            anyhow::anyhow!("cannot start the threads: {error}; --threads sets fewer")
        })?;
        Ok(Self {
            seed: common.seed,
            quiet: common.quiet,
            json: common.json,
            prints_answer: plan.prints_answer,
            format: outputs.format,
            outputs,
            monitor: Monitor::new(common.quiet),
            facts: Map::new(),
            notes: Vec::new(),
            notes_are_the_answer: false,
            read_time: Duration::ZERO,
            solve_time: Duration::ZERO,
        })
    }

    pub(crate) fn read<T, E>(&mut self, read: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        self.monitor.show("reading");
        let start = Instant::now();
        read().inspect(|_| self.read_time += start.elapsed())
    }

    pub(crate) fn solve<T, E>(
        &mut self,
        solve: impl FnOnce(Progress) -> Result<T, E>,
    ) -> Result<T, E> {
        self.monitor.show("solving");
        let start = Instant::now();
        self.monitor.interruptible(solve).inspect(|_| self.solve_time += start.elapsed())
    }

    /// As [`solve`](Self::solve), for work that has no result until it ends, so that Ctrl-C ends it.
    pub(crate) fn compute<T, E>(&mut self, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        self.monitor.show("solving");
        let start = Instant::now();
        work().inspect(|_| self.solve_time += start.elapsed())
    }

    /// Reads the network that the main output may replace.
    pub(crate) fn network(
        &mut self,
        reader: &Reader,
        read: impl FnOnce() -> Result<Network, graph_io::Error>,
    ) -> Result<Network> {
        let network = self.read(read)?;
        self.outputs.check_replacing(&network, reader)?;
        Ok(network)
    }

    /// Counts some of the time in [`solve`](Self::solve) as reading.
    pub(crate) fn count_as_reading(&mut self, time: Duration) {
        self.read_time += time;
        self.solve_time = self.solve_time.saturating_sub(time);
    }

    /// Adds a key to the JSON and a line to the summary.
    pub(crate) fn fact(&mut self, key: &str, value: impl Into<Value>) {
        self.facts.insert(key.into(), value.into());
    }

    pub(crate) fn describe(&mut self, subject: Subject) {
        match subject {
            Subject::Graph(graph) => {
                self.fact("vertices", graph.vertex_count());
                self.fact("edges", graph.edge_count());
                self.fact("directed", graph.is_directed());
                self.fact("weighted", graph.is_weighted());
            }
            Subject::Hypergraph(hypergraph) => {
                self.fact("vertices", hypergraph.vertex_count());
                self.fact("edges", hypergraph.hyperedge_count());
                self.fact("hyperedges", hypergraph.hyperedge_count());
                self.fact("weighted", hypergraph.is_weighted());
            }
        }
    }

    /// Says at once what was assumed or left out.
    pub(crate) fn note(&mut self, note: impl Display) {
        if !self.quiet && !self.notes_are_the_answer {
            self.tell(format_args!("note: {note}"));
        }
        self.notes.push(note.to_string());
    }

    /// As [`note`](Self::note), for what even those who asked for quiet must hear.
    pub(crate) fn warn(&mut self, warning: impl Display) {
        if !self.notes_are_the_answer {
            self.tell(format_args!("warning: {warning}"));
        }
        self.notes.push(warning.to_string());
    }

    /// Keeps the notes for the answer, and does not tell them as they come.
    pub(crate) fn notes_are_the_answer(&mut self) {
        self.notes_are_the_answer = true;
    }

    pub(crate) fn notes(&mut self, notes: &[String]) {
        notes.iter().for_each(|note| self.note(note));
    }

    pub(crate) fn symmetrized(&mut self, symmetrized: bool) {
        if symmetrized {
            self.note("the directed graph was symmetrised: opposite edges add their weights");
        }
    }

    pub(crate) fn interrupted(&mut self, interrupted: bool) {
        self.fact("interrupted", interrupted);
        if interrupted {
            self.warn("interrupted; the result is the best found so far");
        }
    }

    fn tell(&self, text: impl Display) {
        let _ = self.monitor.aside(|| writeln!(io::stderr(), "{text}"));
    }

    /// Writes the main output, if one is wanted. `content` is told whether it is CSV.
    pub(crate) fn write<T: Default>(
        &self,
        content: impl FnOnce(&mut dyn Write, bool) -> io::Result<T>,
    ) -> Result<T> {
        self.write_to(self.outputs.main.as_ref(), content)
    }

    /// As [`write`](Self::write), for the further output that `option` names.
    pub(crate) fn write_further(
        &self,
        option: &str,
        content: impl FnOnce(&mut dyn Write, bool) -> io::Result<()>,
    ) -> Result<()> {
        self.write_to(self.outputs.of(option), content)
    }

    fn write_to<T: Default>(
        &self,
        output: Option<&Output>,
        content: impl FnOnce(&mut dyn Write, bool) -> io::Result<T>,
    ) -> Result<T> {
        let Some(output) = output else { return Ok(T::default()) };
        self.monitor.show("writing");
        let write = || outputs::write(output, |out| content(out, output.is_csv()));
        if output.is_stdout() { self.monitor.aside(write) } else { write() }
    }

    /// Writes the table, with `rows` rows that `row` fills.
    pub(crate) fn table<S: AsRef<str>>(
        &self,
        header: impl IntoIterator<Item = S>,
        rows: usize,
        mut row: impl FnMut(&mut Table, usize),
    ) -> Result<()> {
        self.write(|out, csv| {
            let mut table = TableWriter::new(out, csv);
            table.header(header)?;
            (0..rows).try_for_each(|i| {
                row(&mut table, i);
                table.end_row()
            })
        })
    }

    /// Writes `subject` with `partition` as the attribute `name` if the output's format has
    /// attributes, and returns whether it did.
    pub(crate) fn annotated(
        &mut self,
        name: &str,
        subject: Subject,
        names: &Names,
        partition: &Partition,
    ) -> Result<bool> {
        let Some(format) = self.format.filter(|f| f.has_attributes()) else { return Ok(false) };
        let writer = Writer::new(format).attribute(name, partition);
        let losses = self.write(|out, _| subject.write(&writer, out, names))?;
        losses.iter().for_each(|loss| self.warn(loss));
        Ok(true)
    }

    /// Writes each vertex's part under the heading `name`, or the [annotated](Self::annotated) input.
    pub(crate) fn partition(
        &mut self,
        name: &str,
        subject: Subject,
        names: &Names,
        partition: &Partition,
    ) -> Result<()> {
        if self.annotated(name, subject, names, partition)? {
            return Ok(());
        }
        self.table(["vertex", name], names.len(), |table, v| {
            table.vertex(names, v as u32).integer(partition.labels()[v].into());
        })
    }

    pub(crate) fn plot(&self, panels: impl FnOnce() -> Vec<Panel>) -> Result<()> {
        self.write_further("--plot", |out, _| {
            out.write_all(partita_plot::render(&panels())?.as_bytes())
        })
    }

    /// Writes the facts as the table, for commands that have no other.
    pub(crate) fn facts_as_table(&self) -> Result<()> {
        let facts: Vec<_> = self.facts.iter().filter(|(_, value)| is_scalar(value)).collect();
        self.table(["quantity", "value"], facts.len(), |table, i| {
            match facts[i].1.as_f64() {
                Some(number) => table.text(facts[i].0).number(number),
                None => table.text(facts[i].0).text(&plain(facts[i].1)),
            };
        })
    }

    /// Prints the JSON or the answer, and the summary.
    pub(crate) fn finish(mut self) -> Result<()> {
        let (read, solve) = (self.read_time.as_secs_f64(), self.solve_time.as_secs_f64());
        let shown = |(key, value): &(&String, &Value)| {
            is_scalar(value) && (self.prints_answer && *key != "interrupted" || **value != false)
        };
        let mut lines: String = (self.facts.iter().filter(shown))
            .map(|(key, value)| format!("{}: {}\n", key.replace('_', " "), plain(value)))
            .collect();
        if self.notes_are_the_answer {
            lines.extend(self.notes.iter().map(|note| format!("note: {note}\n")));
        }
        let table_on_stdout = self.outputs.main.as_ref().is_some_and(Output::is_stdout);
        let printed = if self.json {
            self.fact("notes", self.notes.clone());
            self.fact("seconds", json!({ "read": read, "solve": solve }));
            format!("{}\n", Value::Object(std::mem::take(&mut self.facts)))
        } else if self.prints_answer && !table_on_stdout {
            std::mem::take(&mut lines)
        } else {
            String::new()
        };
        self.write_to(Some(&Output::stdout()), |out, _| out.write_all(printed.as_bytes()))?;
        if !self.quiet {
            self.tell(format_args!("{lines}read in {read:.3} s, solved in {solve:.3} s"));
        }
        Ok(())
    }
}

fn is_scalar(value: &Value) -> bool {
    value.is_string() || value.is_number() || value.is_boolean()
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.into(),
        _ => value.to_string().trim_end_matches(".0").into(),
    }
}
