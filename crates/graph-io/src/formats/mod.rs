//! Formats with a grammar of their own, one to a file.

mod declared;
pub(crate) mod dimacs;
pub(crate) mod gml;
pub(crate) mod graphml;
pub(crate) mod hif;
pub(crate) mod hmetis;
mod markup;
pub(crate) mod matrix_market;
pub(crate) mod metis;
pub(crate) mod pajek;

use std::fmt;

use graph_core::Graph;

use crate::error::{Parsed, count, fault, show};
use crate::numbers::Shortest;
use crate::table::split::trimmed;

/// The lines that are neither blank nor comments, trimmed.
fn content_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(trimmed).filter(|line| !line.is_empty() && !line.starts_with(['%', '#']))
}

/// Refuses a line that goes on after its last field.
fn check_end<'a>(mut words: impl Iterator<Item = &'a str>) -> Parsed<()> {
    match words.next() {
        Some(word) if !word.starts_with(['%', '#']) => {
            Err(fault(word, format!("unexpected {} after the line's last field", show(word))))
        }
        _ => Ok(()),
    }
}

/// Refuses a file that has more or fewer items than its `header` line declares.
fn check_total(header: &str, declared: usize, found: usize, noun: &str) -> Parsed<()> {
    if declared == found {
        return Ok(());
    }
    let hint = if found < declared { "; it may be truncated" } else { "" };
    Err(fault(
        header,
        format!("the header declares {}, but the file has {found}{hint}", count(declared, noun)),
    ))
}

/// Displays as a space and the weight, or as nothing.
struct TrailingWeight(Option<f64>);

impl TrailingWeight {
    fn of(graph: &Graph, weight: f64) -> Self {
        Self(graph.is_weighted().then_some(weight))
    }
}

impl fmt::Display for TrailingWeight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |weight| write!(f, " {}", Shortest(weight)))
    }
}
