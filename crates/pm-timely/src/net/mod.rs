//! The processes of a run: finding each other, trading records through timely, and failing together.
//!
//! timely's own start-up retries for ever and prints, and its threads panic when a peer is gone. So
//! `connect` opens the sockets that timely then owns, `link` ends them in good order, and `watch`
//! keeps a second connection to each peer for heartbeats, Ctrl-C and the cause of a failure.

mod connect;
mod hosts;
mod link;
mod peers;
mod records;
mod watch;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::Duration;

use graph_core::Progress;

pub(crate) use self::connect::Term;
pub use self::hosts::Hosts;
pub(crate) use self::peers::Peers;
pub(crate) use self::records::Record;
use self::watch::{Event, Watch};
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
/// or the first failure anywhere. No thread of the run outlives the call.
pub(crate) fn run<T, E: From<Error> + Display>(
    hosts: &Hosts,
    input: &Input,
    options: Vec<Term>,
    progress: &Progress,
    job: impl FnOnce(&mut Peers) -> Result<T, E>,
) -> Result<T, E> {
    let mut terms =
        vec![Term::shown("version", &hosts.version), Term::shown("host list", hosts.list())];
    let fingerprint = input.fingerprint();
    terms.extend(options);
    terms.push(Term::shown(
        "input",
        fingerprint.as_ref().map_or_else(Error::to_string, String::clone),
    ));
    let links = connect::connect(hosts, &terms, progress);
    let (data, control) = fingerprint.and(links)?;

    let (events, inbox) = mpsc::channel();
    let watch = &Watch::new(hosts, &data, control, progress);
    std::thread::scope(|scope| {
        watch.listen(scope, &events);
        let watcher = scope.spawn(move || watch.wait(&inbox));
        let mut peers = Peers::new(hosts.process, data, &events, watch);
        let result = match &mut peers {
            Ok(peers) => catch_unwind(AssertUnwindSafe(|| job(peers)))
                .unwrap_or_else(|_| Err(Error::Network("a solver panicked".into()).into())),
            Err(error) => {
                Err(Error::Network(format!("cannot start the transport: {error}")).into())
            }
        };
        let _ = events.send(match &result {
            Ok(_) => Event::Finished,
            Err(error) => Event::Failed(error.to_string()),
        });
        // The watch closes the sockets at its end. Only then can `peers` go, and join timely's threads.
        let elsewhere = watcher.join().unwrap_or_else(|_| Some("the watch was lost".into()));
        let stands_alone = peers.is_ok_and(|peers| peers.stands_alone);
        elsewhere
            .filter(|_| !stands_alone)
            .map_or(result, |cause| Err(Error::Network(cause).into()))
    })
}
