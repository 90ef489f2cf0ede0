//! The records that processes send each other.
//!
//! They share one type of message, since timely's operators take long to compile for each type.

use graph_io::shards::{Head, Name};
use serde::{Deserialize, Serialize};

use crate::block::Block;
use crate::sum::Sum;

/// Records on their way. A broadcast has no use for `to`.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Parcel {
    pub(super) to: u32,
    pub(super) from: u32,
    pub(super) records: Records,
}

/// What processes can send.
pub(crate) trait Record: Sized {
    fn wrap(list: Vec<Self>) -> Records;

    /// Gives nothing for records of another type.
    fn unwrap(records: Records) -> Option<Vec<Self>>;
}

macro_rules! records {
    ($($(#[$doc:meta])* $variant:ident($record:ty),)*) => {
        /// A list of records of one type.
        #[derive(Clone, Serialize, Deserialize)]
        pub(crate) enum Records {
            $($(#[$doc])* $variant(Vec<$record>),)*
        }

        $(impl Record for $record {
            fn wrap(list: Vec<Self>) -> Records {
                Records::$variant(list)
            }

            fn unwrap(records: Records) -> Option<Vec<Self>> {
                if let Records::$variant(list) = records { Some(list) } else { None }
            }
        })*
    };
}

records! {
    Flags(bool),
    Counts(usize),
    /// Vertices, labels and small ids.
    Numbers(u32),
    Integers(u64),
    Values(f64),
    Sums(Sum),
    /// Edges, or vertices with their labels or balls.
    Pairs((u32, u32)),
    /// Edges with their weights, or moves with their gains.
    WeightedPairs((u32, u32, f64)),
    VertexValues((u32, f64)),
    VertexSums((u32, Sum)),
    Texts(Box<str>),
    Names(Name),
    Heads(Head),
    Rows(Block),
}
