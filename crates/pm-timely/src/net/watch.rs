//! Noticing that another process has failed, and telling the others when this one has.
//!
//! A control connection carries lines: an empty one each second, `stop` when a process is cancelled,
//! and at last `done` or the cause of a failure. Silence or a closed connection means that the process
//! or its machine is gone.

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender};
use std::thread::Scope;
use std::time::{Duration, Instant};

use graph_core::Progress;

use super::Hosts;
use super::connect::{Links, line};

/// How often the caller's `Progress` is looked at.
const GLANCE: Duration = Duration::from_millis(20);
const HEARTBEAT: Duration = Duration::from_secs(1);
const SILENCE: Duration = Duration::from_secs(15);
/// Time for the others to read the cause before they see the connection close.
const FAREWELL: Duration = Duration::from_millis(200);
/// When a link breaks, a control connection usually knows a better cause, and is given this long.
const INQUEST: Duration = Duration::from_secs(2);
const DONE: &str = "done";
const STOP: &str = "stop";

pub(super) enum Event {
    /// This process has its result.
    Finished,
    /// This process cannot go on, for this reason.
    Failed(String),
    /// A connection that carries records has failed.
    Broken(String),
    /// Another process has its result.
    PeerFinished,
    /// Another process cannot go on, for this reason.
    PeerFailed(String),
}

pub(super) struct Watch {
    name: String,
    /// Each other process's name and control connection.
    links: Vec<(String, TcpStream)>,
    data: Vec<TcpStream>,
    caller: Progress,
    /// Reports to the caller, and is cancelled if any process is, or fails.
    pub(super) progress: Progress,
    /// Set once the run has failed anywhere.
    pub(super) failed: Arc<AtomicBool>,
}

impl Watch {
    pub(super) fn new(hosts: &Hosts, data: &Links, control: Links, caller: &Progress) -> Self {
        let named = |(other, stream): (usize, Option<_>)| Some((hosts.name(other), stream?));
        let observer = caller.clone();
        let progress = Progress::new(move |step| {
            observer.report_with(step.stage, step.done, step.total, step.value_and_bound())
        });
        Self {
            name: hosts.name(hosts.process),
            links: control.into_iter().enumerate().filter_map(named).collect(),
            data: data.iter().flatten().filter_map(|stream| stream.try_clone().ok()).collect(),
            caller: caller.clone(),
            progress,
            failed: Arc::default(),
        }
    }

    /// Starts a thread for each other process, which ends with [`wait`](Self::wait) at the latest.
    pub(super) fn listen<'s>(&'s self, scope: &'s Scope<'s, '_>, events: &Sender<Event>) {
        for (name, stream) in &self.links {
            let events = events.clone();
            scope.spawn(move || events.send(listen(stream, name, &self.progress)).is_ok());
        }
    }

    /// Waits until every process has finished or one has failed, and closes all connections. Returns
    /// the cause of a failure that is not this process's own.
    pub(super) fn wait(&self, events: &Receiver<Event>) -> Option<String> {
        let failure = self.follow(events).err();
        if let Some((cause, _)) = &failure {
            self.failed.store(true, Ordering::Relaxed);
            self.progress.cancel();
            self.tell(&line(cause));
            if !self.links.is_empty() {
                std::thread::sleep(FAREWELL);
            }
        }
        let all = self.links.iter().map(|link| &link.1).chain(&self.data);
        all.for_each(|stream| drop(stream.shutdown(Shutdown::Both)));
        failure.and_then(|(cause, is_own)| (!is_own).then_some(cause))
    }

    /// Fails with the cause, and whether it lies in this process.
    fn follow(&self, events: &Receiver<Event>) -> Result<(), (String, bool)> {
        let (mut running, mut is_finished, mut has_told) = (self.links.len() + 1, false, false);
        let (mut beat, mut broken) = (Instant::now(), None::<(Instant, String)>);
        while running > 0 {
            if !is_finished {
                if self.caller.is_cancelled() && !std::mem::replace(&mut has_told, true) {
                    self.progress.cancel();
                    self.tell(STOP);
                }
                if beat.elapsed() >= HEARTBEAT {
                    beat = Instant::now();
                    self.tell("");
                }
                if let Some((_, cause)) = broken.take_if(|broken| broken.0.elapsed() >= INQUEST) {
                    return Err((format!("at {}, {cause}", self.name), false));
                }
            }
            match events.recv_timeout(GLANCE) {
                Ok(Event::Failed(error)) => {
                    return Err((format!("{} failed: {error}", self.name), true));
                }
                Ok(Event::PeerFailed(cause)) => return Err((cause, false)),
                Ok(Event::Broken(cause)) => _ = broken.get_or_insert((Instant::now(), cause)),
                Ok(Event::PeerFinished) => running -= 1,
                Ok(Event::Finished) => {
                    (running, is_finished) = (running - 1, true);
                    self.tell(DONE);
                }
                Err(_) => {}
            }
        }
        Ok(())
    }

    /// A link that cannot be written to is reported by the thread that reads it.
    fn tell(&self, text: &str) {
        for mut link in self.links.iter().map(|link| &link.1) {
            let _ = link.write_all(format!("{text}\n").as_bytes());
        }
    }
}

fn listen(stream: &TcpStream, name: &str, progress: &Progress) -> Event {
    let _ = stream.set_read_timeout(Some(SILENCE));
    let mut reader = BufReader::new(stream);
    loop {
        let mut text = String::new();
        return match reader.by_ref().take(1 << 16).read_line(&mut text) {
            Ok(1) => continue,
            Ok(_) if text.trim_end() == STOP => {
                progress.cancel();
                continue;
            }
            Ok(_) if text.trim_end() == DONE => Event::PeerFinished,
            Ok(2..) => Event::PeerFailed(line(text.trim_end())),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                Event::PeerFailed(format!("{name} was silent for {} seconds", SILENCE.as_secs()))
            }
            _ => Event::PeerFailed(format!("{name} stopped before the run was over")),
        };
    }
}
