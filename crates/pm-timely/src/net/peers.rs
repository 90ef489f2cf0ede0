//! Rounds of exchange on a timely dataflow.
//!
//! Each process has one timely worker, and does its own work on rayon's threads. The dataflow routes
//! packets to the process they name. A round is an epoch, and timely's progress tracking tells when
//! all its packets have arrived. Vertex v belongs to process v mod P.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use graph_core::Progress;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{Allocator, Hooks};
use timely::dataflow::operators::{Exchange, Input, Inspect, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;

use super::connect::Links;
use super::link::Link;
use super::watch::Event;
use super::{Usage, Words, Writes};
use crate::Error;

/// The most words in a packet.
const PACKET: usize = 1 << 16;

/// The receiver, the sender, the round, whether the sender has more for anyone, and some words.
type Packet = (u32, u32, u64, bool, Vec<u32>);

/// This process's end of the dataflow.
pub(crate) struct Peers {
    worker: Worker,
    input: InputHandleVec<u64, Packet>,
    probe: ProbeHandle<u64>,
    arrived: Rc<RefCell<Vec<Packet>>>,
    failed: Arc<AtomicBool>,
    sent: Arc<AtomicU64>,
    started: Instant,
    read_time: Duration,
    pub(crate) progress: Progress,
    pub(crate) own: usize,
    pub(crate) count: usize,
}

pub(super) fn with_peers<T>(
    own: usize,
    links: Links,
    events: &Sender<Event>,
    failed: Arc<AtomicBool>,
    progress: Progress,
    job: impl FnOnce(&mut Peers) -> Result<T, Error>,
) -> Result<T, Error> {
    let (count, sent, hooks) = (links.len(), Arc::<AtomicU64>::default(), Hooks::default());
    let link = |stream| Link::new(stream, Arc::clone(&sent), events.clone());
    let links = links.into_iter().map(|stream| stream.map(link)).collect();
    let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
    let (mut builders, threads) =
        initialize_networking_from_sockets(local, links, own, 1, hooks)
            .map_err(|error| Error::Network(format!("cannot start the transport: {error}")))?;
    let allocator = Allocator::Tcp(builders.remove(0).build());
    // Without a clock the worker never sleeps, and takes a core from the threads that it waits for.
    let mut worker = Worker::new(timely::WorkerConfig::default(), allocator, Some(Instant::now()));

    let (mut input, probe) = (InputHandleVec::new(), ProbeHandle::new());
    let arrived = Rc::<RefCell<Vec<Packet>>>::default();
    let sink = Rc::clone(&arrived);
    worker.dataflow(|scope| {
        (scope.input_from(&mut input).exchange(|packet: &Packet| packet.0.into()))
            .inspect(move |packet| sink.borrow_mut().push(packet.clone()))
            .probe_with(&probe);
    });
    let (started, read_time) = (Instant::now(), Duration::ZERO);
    let peers = Peers {
        worker,
        input,
        probe,
        arrived,
        failed,
        sent,
        started,
        read_time,
        progress,
        own,
        count,
    };
    // After a failure, shutting down would wait for peers that never answer.
    let mut running = std::mem::ManuallyDrop::new((peers, threads));
    let result = job(&mut running.0);
    if result.is_err() && count > 1 {
        return result;
    }
    let (Peers { mut worker, input, .. }, threads) = std::mem::ManuallyDrop::into_inner(running);
    drop(input);
    while worker.has_dataflows() {
        worker.step_or_park(None);
    }
    drop((worker, threads));
    result
}

impl Peers {
    pub(crate) fn owner(&self, vertex: u32) -> usize {
        vertex as usize % self.count
    }

    /// This process's vertices among the first `n`.
    pub(crate) fn owned(&self, n: usize) -> impl Iterator<Item = u32> + Clone + use<> {
        (self.own as u32..n as u32).step_by(self.count)
    }

    /// An empty list of words for each process.
    pub(crate) fn outboxes(&self) -> Vec<Vec<u32>> {
        vec![Vec::new(); self.count]
    }

    /// Sends each process its words, and returns what each sent here. A long list takes several
    /// rounds, so that little of it is in flight at once.
    pub(crate) fn exchange(&mut self, mut outboxes: Vec<Vec<u32>>) -> Result<Vec<Vec<u32>>, Error> {
        let mut inboxes = self.outboxes();
        std::mem::swap(&mut inboxes[self.own], &mut outboxes[self.own]);
        let mut unsent: Vec<_> = outboxes.iter().map(|words| words.chunks(PACKET)).collect();
        loop {
            let round = *self.input.time();
            let mut more = unsent.iter().any(|packets| packets.len() > 1);
            for (to, packets) in (0..).zip(&mut unsent) {
                let words = packets.next().unwrap_or_default();
                if more || !words.is_empty() {
                    self.input.send((to, self.own as u32, round, more, words.to_vec()));
                }
            }
            self.finish_round()?;
            // A faster process may have sent the next round's packet already.
            for (_, from, _, has_more, words) in
                self.arrived.borrow_mut().extract_if(.., |p| p.2 == round)
            {
                inboxes[from as usize].extend_from_slice(&words);
                more |= has_more;
            }
            if !more {
                return Ok(inboxes);
            }
        }
    }

    fn finish_round(&mut self) -> Result<(), Error> {
        self.input.advance_to(self.input.time() + 1);
        while self.probe.less_than(self.input.time()) {
            if self.failed.load(Ordering::Relaxed) {
                return Err(Error::Network("another process failed".into()));
            }
            self.worker.step_or_park(Some(Duration::from_millis(100)));
        }
        Ok(())
    }

    /// Sends `words` to every process, and returns what each sent.
    pub(crate) fn gather(&mut self, words: Vec<u32>) -> Result<Vec<Vec<u32>>, Error> {
        self.exchange(vec![words; self.count])
    }

    /// The sum of every process's `count`.
    pub(crate) fn total(&mut self, count: usize) -> Result<usize, Error> {
        let mut words = Vec::new();
        words.push_u64(count as u64);
        Ok(self.gather(words)?.iter().map(|words| Words::new(words).u64() as usize).sum())
    }

    /// Reports a step, and returns whether any process has been cancelled.
    pub(crate) fn should_stop(&mut self, stage: &'static str, done: usize) -> Result<bool, Error> {
        let cancelled = self.progress.report(stage, done as u64, None).is_break();
        Ok(self.total(cancelled.into())? > 0)
    }

    /// Marks the end of reading.
    pub(crate) fn mark_read(&mut self) {
        self.read_time = self.started.elapsed();
    }

    pub(crate) fn usage(&mut self) -> Result<Usage, Error> {
        let bytes_sent = self.total(self.sent.load(Ordering::Relaxed) as usize)? as u64;
        Ok(Usage { bytes_sent, read_time: self.read_time })
    }
}
