//! Handing a result on while the processes are still connected.

use graph_io::Names;
use graph_io::shards::Name;

use super::Communities;
use crate::Error;
use crate::net::Peers;

/// The names that process 0 is sent at a time.
const BATCH: usize = 1 << 16;

/// The other processes, for one that writes a result. Shared by the Partita crates, and not part of
/// the stable API.
pub struct Delivery<'p>(pub(super) &'p mut Peers);

impl Delivery<'_> {
    /// Returns once every process has come this far.
    pub fn meet(&mut self) -> Result<(), Error> {
        self.0.any(true).map(drop)
    }

    /// Has process 0 `take` all names in order, some at a time and with their communities. All
    /// processes call it together.
    pub fn names_to_first(
        &mut self,
        found: &Communities,
        mut take: impl FnMut(&Names, &[u32]),
    ) -> Result<(), Error> {
        let (peers, names) = (&mut *self.0, found.names());
        let mut labels = found.partition().labels();
        for sender in 0..peers.count {
            let count = if sender == peers.own { names.len() } else { 0 };
            let batch =
                |first: usize| (first..count.min(first + BATCH)).map(|v| Name::of(names, v as u32));
            let epochs = (0..count).step_by(BATCH).map(|first| vec![(0, batch(first).collect())]);
            peers.trade(epochs, |_, names: Vec<Name>| {
                let labels = labels.split_off(..names.len()).unwrap_or_default();
                take(&Name::list(names), labels);
            })?;
        }
        Ok(())
    }
}
