//! Reading a graph through `graph-io`, and sending each vertex's edges to its owner.

use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use graph_core::{Graph, seed};
use graph_io::Reader;
use graph_io::shards::{Collector, Head, Part, Piece, Rows, Shards, Team};
use rayon::prelude::*;

use super::level::Level;
use super::names::{Directory, Range};
use crate::block::Row;
use crate::net::{Peers, Record};
use crate::rows::{self, Shape};
use crate::{Error, Input};

/// A thread hands its names on once it has this many, which take about 100 MB.
const MAX_NAMES: usize = 1 << 20;
const MAX_THREADS: usize = 8;
/// How long a process waits for its own threads before it serves the other processes.
const TURN: Duration = Duration::from_millis(50);
/// A cancelled run has no result until all is read, which is waited for this long.
const GRACE: Duration = Duration::from_secs(5);
/// The edges that a process sends at a time.
const BATCH: usize = 1 << 18;

pub(super) struct Loaded {
    pub(super) level: Level,
    pub(super) range: Range,
    pub(super) notes: Vec<String>,
    /// How many edges there were, if they were directed.
    pub(super) arcs: Option<usize>,
}

pub(super) fn load(peers: &mut Peers, input: &Input, reader: &Reader) -> Result<Loaded, Error> {
    let _ = peers.progress.report("reading", 0, None);
    if input.is_small() {
        load_whole(peers, input, reader)
    } else {
        load_parts(peers, input, reader)
    }
}

/// Process 0 reads the file, in any format.
fn load_whole(peers: &mut Peers, input: &Input, reader: &Reader) -> Result<Loaded, Error> {
    let file = (peers.own == 0).then(|| reader.read_graph(input.path())).transpose()?;
    let vertices = peers.total(file.as_ref().map_or(0, |file| file.names().len()))?;
    let notes = file.iter().flat_map(|file| file.notes()).map(|note| note.as_str().into());
    let notes = peers.concat::<Box<str>>(notes.collect())?.into_iter().map(String::from).collect();
    let (graph, range) = match file.map(graph_io::GraphFile::into_parts) {
        Some((graph, names)) => (graph, Range { first: 0, names }),
        None => {
            (Graph::from_edges(vertices, [])?, Range { first: vertices as u32, ..Range::default() })
        }
    };
    let arcs = count_arcs(peers, &graph)?;
    Ok(Loaded { level: spread(peers, graph)?.0, range, notes, arcs })
}

fn load_parts(peers: &mut Peers, input: &Input, reader: &Reader) -> Result<Loaded, Error> {
    let head = leading_head(peers, input, reader)?;
    let shards = Shards::new(&head, reader)?;
    let mut directory = Directory::default();
    let mut rows = collect(peers, input, &shards, &mut directory)?;
    let (vertices, range) = directory.number(peers, shards.respells())?;
    rename(&mut rows.edges, |ticket| vertices.of(ticket));
    drop(vertices);

    let mut team = Processes { peers, failure: None };
    let share = shards.finish(rows, (&range.names, range.first), &mut team);
    let (graph, notes) =
        team.failure.map_or(Ok(()), Err).and(share.map_err(Error::from))?.into_parts();
    let arcs = count_arcs(peers, &graph)?;
    let (level, repeats) = spread(peers, graph)?;
    Ok(Loaded { level, range, notes: notes(repeats), arcs })
}

/// The head that lays out all shards: that of the first, and of as many more as give it rows.
fn leading_head(peers: &mut Peers, input: &Input, reader: &Reader) -> Result<Head, Error> {
    let join = |first: Head, next| first.join(next, reader);
    let mut head = None;
    for path in input.files()? {
        head = head.into_iter().chain([Head::read(&path, reader)?]).reduce(join);
        if head.as_ref().is_some_and(|head| head.is_enough(reader)) {
            break;
        }
    }
    if !input.shared {
        head = peers.concat(head.into_iter().collect())?.into_iter().reduce(join);
    }
    head.ok_or_else(|| Error::file(input.path(), "there are no edges"))
}

/// Reads this process's parts on several threads. The ends of the rows are tickets.
fn collect(
    peers: &mut Peers,
    input: &Input,
    shards: &Shards<'_>,
    directory: &mut Directory,
) -> Result<Rows, Error> {
    let threads = rayon::current_num_threads().min(MAX_THREADS);
    let parts = input.parts(peers.own, peers.count)?;
    let pieces = threads.div_ceil(parts.len().max(1)) as u64;
    let parts = &Mutex::new(parts.into_iter().flat_map(|part| part.divided(pieces)));
    let next = move || parts.lock().unwrap_or_else(PoisonError::into_inner).next();
    // The threads read for as long as this lives.
    let waiting = std::sync::Arc::new(());
    std::thread::scope(|scope| {
        let (waiting, (sender, pieces)) = (waiting, mpsc::sync_channel(0));
        for (sender, waiting) in
            std::iter::repeat_n((sender, std::sync::Arc::downgrade(&waiting)), threads)
        {
            scope.spawn(move || {
                let is_wanted = || waiting.strong_count() > 0;
                sender
                    .send(read(shards, input, std::iter::from_fn(next), &sender, is_wanted))
                    .is_ok()
            });
        }
        let (mut all, mut cancelled) = (Rows::default(), None);
        loop {
            let (piece, is_done) = match pieces.recv_timeout(TURN) {
                Ok(piece) => (Some(piece?), false),
                Err(error) => (None, error == RecvTimeoutError::Disconnected),
            };
            if peers.progress.report("reading", all.edges.len() as u64, None).is_break()
                && cancelled.get_or_insert_with(Instant::now).elapsed() > GRACE
            {
                return Err(Error::Network("cancelled while reading".into()));
            }
            if peers.any(piece.is_some())? {
                let Piece { integers, texts, mut rows } = piece.unwrap_or_default();
                let tickets = directory.register(peers, integers, texts)?;
                rename(&mut rows.edges, |token| tickets[token as usize]);
                all.append(rows);
            } else if !peers.any(!is_done)? {
                return Ok(all);
            }
        }
    })
}

/// One thread's work. It sends all its pieces but the last, which it returns.
fn read(
    shards: &Shards<'_>,
    input: &Input,
    parts: impl Iterator<Item = Part>,
    pieces: &SyncSender<Result<Piece, graph_io::Error>>,
    is_wanted: impl Fn() -> bool,
) -> Result<Piece, graph_io::Error> {
    let mut collector = Collector::default();
    // Tests with small blocks are to have many pieces too.
    let most = MAX_NAMES.min(input.block());
    for part in parts.take_while(|_| is_wanted()) {
        shards.read((&part, input.block()), &mut collector, &mut |collector| {
            is_wanted() && (collector.name_count() < most || pieces.send(collector.take()).is_ok())
        })?;
    }
    collector.take()
}

/// No two processes have the same directed edge.
fn count_arcs(peers: &mut Peers, graph: &Graph) -> Result<Option<usize>, Error> {
    peers.any(graph.is_directed())?.then(|| peers.total(graph.edge_count())).transpose()
}

fn rename(edges: &mut [(u32, u32)], new: impl Fn(u32) -> u32 + Sync) {
    edges.par_iter_mut().for_each(|edge| *edge = (new(edge.0), new(edge.1)));
}

/// The level of the edges that all processes have in their `graph`, and how many were in several.
fn spread(peers: &mut Peers, mut graph: Graph) -> Result<(Level, usize), Error> {
    if graph.is_directed() {
        graph = graph.to_undirected().into_owned();
    }
    let (listed, count) = (peers.total(graph.edge_count())?, peers.count);
    if count > 1 {
        let is_weighted = peers.any(graph.is_weighted())?;
        let shape = Shape { vertices: graph.vertex_count(), is_weighted, is_closed: false };
        let fill = move |_: &mut (), v, row: &mut Row| row.extend(graph.weighted_neighbors(v));
        graph = rows::send(peers, shape, |v| v as usize % count, || (), fill)?;
    }
    let level = Level::new(peers, graph)?;
    let repeats = listed - level.edges;
    Ok((level, repeats))
}

/// The peers as `graph-io` needs them. After a failure, their answers mean nothing.
struct Processes<'p> {
    peers: &'p mut Peers,
    failure: Option<Error>,
}

impl Processes<'_> {
    fn unless_failed<T: Default>(
        &mut self,
        call: impl FnOnce(&mut Peers) -> Result<T, Error>,
    ) -> T {
        let outcome = self.failure.is_none().then(|| call(self.peers)).transpose();
        outcome.map_err(|error| self.failure = Some(error)).ok().flatten().unwrap_or_default()
    }
}

impl Team for Processes<'_> {
    fn total(&mut self, own: usize) -> usize {
        self.unless_failed(|peers| peers.total(own))
    }

    fn unite(&mut self, edges: &mut Vec<(u32, u32)>, weights: &mut Option<Vec<f64>>) {
        if self.peers.count == 1 {
            return;
        }
        let old = std::mem::take(edges);
        self.unless_failed(|peers| match weights {
            None => by_pair(peers, old, |(u, v)| (u, v), |list| edges.extend(list)),
            Some(weights) => {
                let all = old.into_iter().zip(std::mem::take(weights));
                let all = all.map(|((u, v), weight)| (u, v, weight)).collect();
                by_pair(
                    peers,
                    all,
                    |(u, v, _)| (u, v),
                    |list| {
                        edges.extend(list.iter().map(|&(u, v, _)| (u, v)));
                        weights.extend(list.iter().map(|edge| edge.2));
                    },
                )
            }
        });
    }
}

/// Sends all `edges` between two `ends` to one process, which will `take` them.
fn by_pair<T: Record + Copy>(
    peers: &mut Peers,
    mut edges: Vec<T>,
    ends: impl Fn(T) -> (u32, u32),
    mut take: impl FnMut(Vec<T>),
) -> Result<(), Error> {
    let count = peers.count;
    let epochs = std::iter::from_fn(|| {
        let kept = edges.len().checked_sub(1)?.saturating_sub(BATCH);
        let mut outboxes = vec![Vec::new(); count];
        for edge in edges.drain(kept..) {
            let (u, v) = ends(edge);
            outboxes[(seed::derive(u.min(v).into(), u.max(v).into()) % count as u64) as usize]
                .push(edge);
        }
        edges.shrink_to_fit();
        Some(outboxes.into_iter().enumerate().collect())
    });
    peers.trade(epochs, |_, list| take(list))
}
