//! One vertex's name, as processes send it to each other.

use serde::{Deserialize, Serialize};

use crate::Names;
use crate::numbers::{plain_integer, spelled_integer};

/// Its order is that of [`Names`].
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Name {
    /// A plain whole number.
    Integer(u64),
    /// Any other.
    Text(Box<str>),
}

impl Name {
    /// That of vertex `v`.
    pub fn of(names: &Names, v: u32) -> Self {
        names.integer(v).map_or_else(|| Self::Text(names.text(v).into()), Self::Integer)
    }

    /// The plain spelling, if the name is a whole number in any.
    pub fn respelled(&self) -> Option<Self> {
        let Self::Text(text) = self else { return Some(self.clone()) };
        let plain = spelled_integer(text)?;
        Some(plain_integer(&plain).map_or_else(|| Self::Text(plain.into()), Self::Integer))
    }

    /// The list of names that ascend and differ.
    pub fn list(names: impl IntoIterator<Item = Self>) -> Names {
        let (mut integers, mut texts) = (Vec::new(), Vec::new());
        for name in names {
            match name {
                Self::Integer(integer) => integers.push(integer),
                Self::Text(text) => texts.push(text),
            }
        }
        Names::from_sorted(integers, texts)
    }
}
