//! Reading an edge table that several processes share, each a block at a time. Shared by the Partita
//! crates, and not part of the stable API.
//!
//! The [`Head`] of one file decides what the columns mean, by the rules for any table. Each thread
//! then reads [`Part`]s of files into a [`Collector`]. Once the caller has numbered the names,
//! [`Shards::finish`] settles what only all rows together can show. Where the reader of whole files
//! would need more than sums for that, the table is refused.

mod collect;
mod finish;
mod head;
mod name;

pub use self::collect::{Collector, Part, Piece, Rows};
pub use self::finish::{Share, Team};
pub use self::head::{Head, Shards};
pub use self::name::Name;
