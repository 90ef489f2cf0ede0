//! The processes of a run: finding each other, exchanging words through timely, and failing together.
//!
//! timely's own start-up retries for ever and prints, and its threads panic when a peer is gone. So
//! `connect` opens the sockets that timely then owns, and `watch` keeps a second connection to each
//! peer for heartbeats and for the cause of a failure.

mod connect;
mod hosts;
mod link;
mod peers;
mod watch;
mod words;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::Duration;

use graph_core::Progress;

pub use self::hosts::Hosts;
pub(crate) use self::peers::Peers;
use self::watch::{Event, Watch};
pub(crate) use self::words::{Words, Writes};
use crate::{Error, Input};

/// What a run cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Usage {
    bytes_sent: u64,
    read_time: Duration,
}

impl Usage {
    /// The bytes that all processes together sent to each other.
    pub fn bytes_sent(&self) -> u64 {
        self.bytes_sent
    }

    /// How long this process took to read its share of the input and trade it with the others.
    pub fn read_time(&self) -> Duration {
        self.read_time
    }
}

/// Runs `job` on every process, once all agree on the input and on `options`, and returns its result
/// or the first failure anywhere.
pub(crate) fn run<T: Send + 'static>(
    hosts: &Hosts,
    input: &Input,
    options: Vec<(&'static str, String)>,
    progress: &Progress,
    job: impl FnOnce(&mut Peers) -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let mut terms = vec![("version", hosts.version.clone()), ("host list", hosts.list())];
    let fingerprint = input.fingerprint();
    terms.extend(options);
    terms.push(("input", fingerprint.as_ref().map_or_else(ToString::to_string, Clone::clone)));
    let links = connect::connect(hosts, &terms, progress);
    let (data, control) = fingerprint.and(links)?;

    let (events, inbox) = mpsc::channel();
    let watch = Watch::start(hosts, control, events.clone());
    let (process, failed, cancel) = (hosts.process, watch.failed(), progress.clone());
    let worker = std::thread::spawn(move || {
        let work = || peers::with_peers(process, data, &events, failed, cancel, job);
        let crashed = |_| Err(Error::Network("a solver panicked".into()));
        let (value, event) = match catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(crashed) {
            Ok(value) => (Some(value), Event::Finished),
            Err(error) => (None, Event::Failed(error)),
        };
        let _ = events.send(event);
        value
    });
    watch.wait(&inbox).inspect_err(|_| progress.cancel())?;
    worker.join().ok().flatten().ok_or_else(|| Error::Network("the worker was lost".into()))
}
