//! The addresses of a run's processes.

use std::time::Duration;

use crate::Error;

/// Every process's `host:port`, and which of them this one is. It listens on its own address only.
#[derive(Debug, Clone)]
#[must_use]
pub struct Hosts {
    pub(super) addresses: Vec<String>,
    pub(super) process: usize,
    pub(super) timeout: Duration,
    pub(super) version: String,
}

impl Hosts {
    /// `addresses` must be the same, in the same order, for all processes. They count from 0.
    pub fn new<S: Into<String>>(
        addresses: impl IntoIterator<Item = S>,
        process: usize,
    ) -> Result<Self, Error> {
        let addresses: Vec<String> = addresses.into_iter().map(Into::into).collect();
        for (i, address) in addresses.iter().enumerate() {
            check(address, &addresses[..i]).map_err(|reason| Error::parameter("hosts", reason))?;
        }
        if process >= addresses.len() {
            let reason = format!("must be below the {} hosts, found {process}", addresses.len());
            return Err(Error::parameter("process", reason));
        }
        let (timeout, version) = (Duration::from_secs(20), env!("CARGO_PKG_VERSION").into());
        Ok(Self { addresses, process, timeout, version })
    }

    /// Parses the text of the file `name`: an address per line. `#` starts a comment.
    pub fn parse(name: &str, text: &str, process: usize) -> Result<Self, Error> {
        let mut addresses = Vec::new();
        for (line, content) in (1..).zip(text.lines()) {
            let address = content.split('#').next().unwrap_or_default().trim();
            if !address.is_empty() {
                let refuse = |reason| Error::Input {
                    file: name.into(),
                    line: Some(line),
                    reason: format!("hosts {reason}"),
                };
                check(address, &addresses).map_err(refuse)?;
                addresses.push(address.to_owned());
            }
        }
        Self::new(addresses, process)
    }

    /// How long to wait for the other processes to start. Default: 20 seconds.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout.min(Duration::from_secs(u32::MAX.into()));
        self
    }

    /// The calling program's version, which the processes compare along with this crate's.
    pub fn version(mut self, version: &str) -> Self {
        self.version = format!("{version} (pm-timely {})", env!("CARGO_PKG_VERSION"));
        self
    }

    /// This process's number.
    pub fn process(&self) -> usize {
        self.process
    }

    /// The number of processes.
    pub fn process_count(&self) -> usize {
        self.addresses.len()
    }

    pub(super) fn list(&self) -> String {
        self.addresses.join(" ")
    }

    /// A process as messages name it.
    pub(super) fn name(&self, process: usize) -> String {
        let address = self.addresses.get(process).map_or("not listed here", String::as_str);
        format!("process {process} ({address})")
    }
}

fn check(address: &str, earlier: &[String]) -> Result<(), String> {
    let (host, port) = address.rsplit_once(':').unwrap_or_default();
    let is_port = port.parse::<u16>().is_ok_and(|port| port > 0);
    if host.is_empty() || host.contains(char::is_whitespace) || !is_port {
        return Err(format!("must each be host:port, found {address:?}"));
    }
    if matches!(host, "0.0.0.0" | "[::]" | "::") {
        return Err(format!("must each name one machine, but {address} is every interface"));
    }
    if earlier.iter().any(|other| other == address) {
        return Err(format!("must differ, but {address} is listed twice"));
    }
    Ok(())
}
