//! Noticing that another process has failed, and telling the others when this one has.
//!
//! A control connection carries lines: an empty one each second, and at last `done` or the cause of
//! a failure. Silence or a closed connection means that the process or its machine is gone.

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use super::Hosts;
use super::connect::{Links, line};
use crate::Error;

const HEARTBEAT: Duration = Duration::from_secs(1);
const SILENCE: Duration = Duration::from_secs(15);
/// Time for the others to read the cause before they see the connection close.
const FAREWELL: Duration = Duration::from_millis(200);
const DONE: &str = "done";

pub(super) enum Event {
    /// This process has its result.
    Finished,
    /// This process cannot go on.
    Failed(Error),
    /// Another process has its result.
    PeerFinished,
    /// Another process cannot go on, for this reason.
    PeerFailed(String),
}

pub(super) struct Watch {
    name: String,
    links: Vec<Arc<TcpStream>>,
    failed: Arc<AtomicBool>,
}

impl Watch {
    pub(super) fn start(hosts: &Hosts, control: Links, events: Sender<Event>) -> Self {
        let mut links = Vec::new();
        for (other, stream) in control.into_iter().enumerate() {
            let Some(stream) = stream.map(Arc::new) else { continue };
            links.push(Arc::clone(&stream));
            let (name, events) = (hosts.name(other), events.clone());
            std::thread::spawn(move || events.send(listen(&stream, &name)).is_ok());
        }
        Self { name: hosts.name(hosts.process), links, failed: Arc::default() }
    }

    /// Set once the run has failed anywhere.
    pub(super) fn failed(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.failed)
    }

    /// Sends heartbeats until every process has finished, or one has failed.
    pub(super) fn wait(&self, events: &Receiver<Event>) -> Result<(), Error> {
        let (mut running, mut finished) = (self.links.len() + 1, false);
        while running > 0 {
            if !finished {
                self.tell("");
            }
            let (cause, error) = match events.recv_timeout(HEARTBEAT) {
                Ok(Event::Failed(error)) => (format!("{} failed: {error}", self.name), error),
                Ok(Event::PeerFailed(cause)) => (cause.clone(), Error::Network(cause)),
                Ok(event) => {
                    running -= 1;
                    if matches!(event, Event::Finished) {
                        finished = true;
                        self.tell(DONE);
                    }
                    continue;
                }
                Err(_) => continue,
            };
            self.failed.store(true, Ordering::Relaxed);
            self.tell(&line(&cause));
            if !self.links.is_empty() {
                std::thread::sleep(FAREWELL);
            }
            self.links.iter().for_each(|link| drop(link.shutdown(Shutdown::Both)));
            return Err(error);
        }
        Ok(())
    }

    /// A link that cannot be written to is reported by the thread that reads it.
    fn tell(&self, text: &str) {
        for link in &self.links {
            let _ = (&**link).write_all(format!("{text}\n").as_bytes());
        }
    }
}

fn listen(stream: &TcpStream, name: &str) -> Event {
    let _ = stream.set_read_timeout(Some(SILENCE));
    let mut reader = BufReader::new(stream);
    loop {
        let mut text = String::new();
        return match reader.by_ref().take(1 << 16).read_line(&mut text) {
            Ok(1) => continue,
            Ok(_) if text.trim_end() == DONE => Event::PeerFinished,
            Ok(2..) => Event::PeerFailed(line(text.trim_end())),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                Event::PeerFailed(format!("{name} was silent for {} seconds", SILENCE.as_secs()))
            }
            _ => Event::PeerFailed(format!("{name} stopped before the run was over")),
        };
    }
}
