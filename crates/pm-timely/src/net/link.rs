//! A connection as timely sees it: it counts what is sent, and never fails, since timely would panic.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::Sender;
use std::time::Duration;

use timely::communication::allocator::zero_copy::stream::Stream;

use super::watch::Event;
use crate::Error;

/// A message starts with six 64-bit fields, of which the fifth is the length of the rest. A length
/// of zero ends the stream.
const HEADER: usize = 48;

pub(super) struct Link {
    stream: TcpStream,
    sent: Arc<AtomicU64>,
    events: Sender<Event>,
    /// The part of a message's header that has been read, and what is left of the last message.
    header: Vec<u8>,
    unread: usize,
    ended: bool,
}

impl Link {
    pub(super) fn new(stream: TcpStream, sent: Arc<AtomicU64>, events: Sender<Event>) -> Self {
        Self { stream, sent, events, header: Vec::new(), unread: 0, ended: false }
    }

    /// Follows timely's messages, to tell the proper end of the stream from a peer that died.
    fn follow(&mut self, mut bytes: &[u8]) {
        loop {
            let skipped = self.unread.min(bytes.len());
            self.unread -= skipped;
            let wanted = (HEADER - self.header.len()).min(bytes.len() - skipped);
            self.header.extend_from_slice(&bytes[skipped..][..wanted]);
            bytes = &bytes[skipped + wanted..];
            if self.header.len() < HEADER {
                return;
            }
            self.unread = u64::from_be_bytes(self.header.as_chunks().0[4]) as usize;
            self.ended = self.unread == 0;
            self.header.clear();
        }
    }

    /// Retries an interrupted call, and does not return from one that failed. The control connection
    /// usually knows a better cause, and is given time to tell it.
    fn insist<T>(&self, mut call: impl FnMut(&TcpStream) -> io::Result<T>) -> T {
        let error = loop {
            match call(&self.stream) {
                Ok(value) => return value,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => break error,
            }
        };
        std::thread::sleep(Duration::from_secs(2));
        let _ = self.events.send(Event::Failed(Error::Network(format!("a link broke: {error}"))));
        loop {
            std::thread::park();
        }
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.insist(|mut stream| match stream.read(buffer)? {
            0 if !self.ended => Err(ErrorKind::UnexpectedEof.into()),
            read => Ok(read),
        });
        self.follow(&buffer[..read]);
        Ok(read)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.insist(|mut stream| stream.write(bytes));
        self.sent.fetch_add(written as u64, Ordering::Relaxed);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(self.stream.try_clone()?, Arc::clone(&self.sent), self.events.clone()))
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.stream.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.insist(|stream| stream.shutdown(how));
        Ok(())
    }
}
