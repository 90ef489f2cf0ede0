//! A connection as timely sees it: it counts what is sent, and never fails, since timely would panic.
//!
//! timely is given whole messages only, so a stream that breaks can be ended as one that is closed in
//! good order. What is written to a broken one is dropped.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::Sender;

use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::networking::MessageHeader;

use super::watch::Event;

/// The bytes that are asked of the socket at a time.
const READ: usize = 1 << 16;
/// A message without content ends a stream.
const END: MessageHeader =
    MessageHeader { channel: 0, source: 0, target_lower: 0, target_upper: 0, length: 0, seqno: 0 };

pub(super) struct Link {
    stream: TcpStream,
    sent: Arc<AtomicUsize>,
    events: Sender<Event>,
    received: Vec<u8>,
    /// The bytes of `received` that timely has, and those that are whole messages.
    given: usize,
    whole: usize,
    has_ended: bool,
}

impl Link {
    pub(super) fn new(stream: TcpStream, sent: Arc<AtomicUsize>, events: Sender<Event>) -> Self {
        Self { stream, sent, events, received: Vec::new(), given: 0, whole: 0, has_ended: false }
    }

    /// Waits for the next message.
    fn receive(&mut self) -> io::Result<()> {
        let mut bytes = [0; READ];
        loop {
            while let Some(header) = MessageHeader::try_read(&self.received[self.whole..]) {
                self.whole += header.required_bytes();
                self.has_ended = header.length == END.length;
            }
            if self.whole > 0 {
                return Ok(());
            }
            match self.stream.read(&mut bytes) {
                Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
                Ok(read) => self.received.extend_from_slice(&bytes[..read]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }

    fn report(&self, error: &io::Error) {
        let _ = self.events.send(Event::Broken(format!("a link broke: {error}")));
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.given == self.whole && !self.has_ended {
            self.received.drain(..self.whole);
            (self.given, self.whole) = (0, 0);
            if let Err(error) = self.receive() {
                self.report(&error);
                self.received.clear();
                END.write_to(&mut self.received)?;
                (self.whole, self.has_ended) = (self.received.len(), true);
            }
        }
        (&self.received[self.given..self.whole]).read(buffer).inspect(|read| self.given += read)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write_all(bytes).unwrap_or_else(|error| self.report(&error));
        self.sent.fetch_add(bytes.len(), Ordering::Relaxed);
        Ok(bytes.len())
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
        self.stream.shutdown(how).or(Ok(()))
    }
}
