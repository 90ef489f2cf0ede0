//! Opening two connections between each pair of processes, and comparing how they were started.
//!
//! A process dials those before it and answers those after it. Each side sends a greeting: a line
//! with its number and the connection's, then a line for each term of the run, then an empty line.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use graph_core::Progress;

use super::Hosts;
use crate::Error;

const MAGIC: &str = "partita-timely";
const PAUSE: Duration = Duration::from_millis(10);
/// How long one attempt may take to connect, or to hear a greeting.
const PATIENCE: Duration = Duration::from_secs(2);
const MAX_GREETING: usize = 1 << 20;

/// A connection to each process but this one.
pub(super) type Links = Vec<Option<TcpStream>>;

/// Something that all processes must have been started with.
#[derive(Debug)]
pub(crate) struct Term {
    name: &'static str,
    value: String,
    /// Whether people can read the value.
    is_shown: bool,
}

impl Term {
    pub(crate) fn shown(name: &'static str, value: impl ToString) -> Self {
        Self { name, value: line(&value.to_string()), is_shown: true }
    }

    /// For a number that may be left to the default.
    pub(crate) fn optional(name: &'static str, value: Option<usize>) -> Self {
        Self::shown(name, value.map_or("the default".into(), |value| value.to_string()))
    }

    /// For a value that is compared by its `Debug` text.
    pub(crate) fn unshown(name: &'static str, value: impl std::fmt::Debug) -> Self {
        Self { is_shown: false, ..Self::shown(name, format!("{value:?}")) }
    }
}

struct Meeting<'a> {
    hosts: &'a Hosts,
    terms: &'a [Term],
    progress: &'a Progress,
    deadline: Instant,
    /// The data connections and the control connections.
    links: Mutex<[Links; 2]>,
    /// The first difference heard of.
    mismatch: Mutex<Option<String>>,
}

/// The data connections and the control connections. All are made before a difference is reported,
/// so that every process hears of it.
pub(super) fn connect(
    hosts: &Hosts,
    terms: &[Term],
    progress: &Progress,
) -> Result<(Links, Links), Error> {
    let (count, own) = (hosts.addresses.len(), hosts.process);
    let none = || (0..count).map(|_| None).collect();
    let (links, deadline) = (Mutex::new([none(), none()]), Instant::now() + hosts.timeout);
    let meeting = Meeting { hosts, terms, progress, deadline, links, mismatch: Mutex::default() };
    let listen = || {
        let listener = TcpListener::bind(&*hosts.addresses[own])?;
        listener.set_nonblocking(true).map(|()| listener)
    };
    let listener = (own + 1 < count).then(listen).transpose().map_err(|error| {
        Error::Network(format!("{} cannot listen on its address: {error}", hosts.name(own)))
    })?;
    std::thread::scope(|scope| {
        let meeting = &meeting;
        for other in 0..own {
            scope.spawn(move || (0..2).for_each(|kind| meeting.dial(other, kind)));
        }
        while let Some(listener) = &listener
            && meeting.waits_for(own + 1..count)
        {
            match listener.accept() {
                Ok((stream, _)) => drop(scope.spawn(move || meeting.answer(stream))),
                Err(_) => std::thread::sleep(PAUSE),
            }
        }
    });
    if let Some(mismatch) = meeting.mismatch.into_inner().unwrap_or_else(PoisonError::into_inner) {
        return Err(Error::Network(mismatch));
    }
    let [data, control] = meeting.links.into_inner().unwrap_or_else(PoisonError::into_inner);
    let absent = (0..count).filter(|&i| i != own && (data[i].is_none() || control[i].is_none()));
    let absent: Vec<String> = absent.map(|i| hosts.name(i)).collect();
    if !absent.is_empty() {
        let (absent, seconds) = (absent.join(", "), hosts.timeout.as_secs_f64());
        return Err(Error::Network(match progress.is_cancelled() {
            true => format!("cancelled while waiting for {absent}"),
            false => format!("{absent} did not connect within {seconds} seconds"),
        }));
    }
    Ok((data, control))
}

impl Meeting<'_> {
    fn is_open(&self) -> bool {
        Instant::now() < self.deadline && self.progress.report("connecting", 0, None).is_continue()
    }

    fn waits_for(&self, mut others: std::ops::Range<usize>) -> bool {
        let links = self.links.lock().unwrap_or_else(PoisonError::into_inner);
        others.any(|i| links.iter().any(|links| links[i].is_none())) && self.is_open()
    }

    fn dial(&self, other: usize, kind: usize) {
        let attempt = || {
            let mut targets = self.hosts.addresses[other].to_socket_addrs().ok()?;
            let mut stream =
                targets.find_map(|to| TcpStream::connect_timeout(&to, PATIENCE).ok())?;
            self.greet(&mut stream, kind).ok()?;
            (self.hear(&mut stream)? == (other, kind)).then(|| self.keep(other, kind, stream))
        };
        while self.is_open() && attempt().is_none() {
            std::thread::sleep(PAUSE);
        }
    }

    /// Whatever does not greet properly is dropped.
    fn answer(&self, mut stream: TcpStream) -> Option<()> {
        stream.set_nonblocking(false).ok()?;
        let (other, kind) = self.hear(&mut stream)?;
        self.greet(&mut stream, kind).ok()?;
        let expected = self.hosts.process + 1..self.hosts.addresses.len();
        (expected.contains(&other) && kind < 2).then(|| self.keep(other, kind, stream))
    }

    fn keep(&self, other: usize, kind: usize, stream: TcpStream) {
        let _ = stream.set_nodelay(true).and_then(|()| stream.set_read_timeout(None));
        self.links.lock().unwrap_or_else(PoisonError::into_inner)[kind][other] = Some(stream);
    }

    fn greet(&self, stream: &mut TcpStream, kind: usize) -> io::Result<()> {
        let mut text = format!("{MAGIC} {} {kind}\n", self.hosts.process);
        self.terms.iter().for_each(|term| text += &format!("{}={}\n", term.name, term.value));
        stream.write_all((text + "\n").as_bytes())
    }

    /// Reads a greeting and no more, and returns the sender and the connection's number.
    fn hear(&self, stream: &mut TcpStream) -> Option<(usize, usize)> {
        stream.set_read_timeout(Some(PATIENCE)).ok()?;
        let (mut text, mut byte, start) = (Vec::new(), [0], Instant::now());
        while !text.ends_with(b"\n\n") && text.len() < MAX_GREETING && start.elapsed() < PATIENCE {
            stream.read_exact(&mut byte).ok()?;
            text.push(byte[0]);
        }
        let text = String::from_utf8(text).ok()?;
        let mut lines = text.strip_suffix("\n\n")?.lines();
        let (other, kind) = lines.next()?.strip_prefix(MAGIC)?.trim().split_once(' ')?;
        let (other, kind) = (other.parse().ok()?, kind.parse().ok()?);
        let theirs: Vec<_> = lines.filter_map(|line| line.split_once('=')).collect();
        for Term { name, value: own, is_shown } in self.terms {
            let found = theirs.iter().find(|term| term.0 == *name).map_or("none", |term| term.1);
            if found != own {
                let (other, found) = (self.hosts.name(other), line(found));
                let values = is_shown.then(|| format!(": {found} there, but {own} here"));
                let text = format!("{other} has another {name}{}", values.unwrap_or_default());
                self.mismatch.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(text);
                break;
            }
        }
        Some((other, kind))
    }
}

/// `text` on one line, and safe to print.
pub(super) fn line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
