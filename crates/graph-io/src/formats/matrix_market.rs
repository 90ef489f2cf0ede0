//! Matrix Market: a banner, a line of sizes, and entries by coordinate or column by column.

use std::io::{self, Write};

use graph_core::Graph;

use super::{TrailingWeight, check_end, check_total, content_lines};
use crate::draft::{Direction, Draft};
use crate::error::{Parsed, fault, show};
use crate::numbers::{Weights, parse_count, parse_vertex};
use crate::reader::Job;
use crate::{Names, limits};

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    dense: bool,
    pattern: bool,
    symmetry: Symmetry,
}

impl Banner {
    fn parse(text: &str) -> Parsed<Self> {
        let line = text.trim_ascii_start().lines().next().unwrap_or(text);
        let lower = line.to_lowercase();
        let words: Vec<_> = lower.trim_start_matches('%').split_whitespace().take(6).collect();
        let ["matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
            words[..]
        else {
            return Err(fault(
                line,
                "expected a banner such as \"%%MatrixMarket matrix coordinate real general\"",
            ));
        };
        if !matches!(
            (field, layout),
            ("real" | "double" | "integer" | "unsigned-integer", _) | ("pattern", "coordinate")
        ) {
            return Err(fault(
                line,
                format!(
                    "entries must be real, integer or a pattern of coordinates, not {}",
                    show(field)
                ),
            ));
        }
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" | "hermitian" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            other => return Err(fault(line, format!("unknown symmetry {}", show(other)))),
        };
        Ok(Self { dense: layout == "array", pattern: field == "pattern", symmetry })
    }

    /// The row and column of each entry of a dense matrix, in the file's order.
    fn positions(&self, n: u32) -> impl Iterator<Item = (u32, u32)> {
        let symmetry = self.symmetry;
        (0..n).flat_map(move |column| {
            let top = if symmetry == Symmetry::General {
                0
            } else {
                column + u32::from(symmetry == Symmetry::Skew)
            };
            (top..n).map(move |row| (row, column))
        })
    }

    fn dense_entries(&self, n: usize) -> usize {
        match self.symmetry {
            Symmetry::General => n.saturating_mul(n),
            Symmetry::Symmetric => n.saturating_mul(n + 1) / 2,
            Symmetry::Skew => n.saturating_mul(n.saturating_sub(1)) / 2,
        }
    }
}

pub(crate) fn read(job: &mut Job<'_>) -> Parsed<Draft> {
    let banner = Banner::parse(job.text)?;
    let mut lines = content_lines(job.text);
    let header = lines
        .next()
        .ok_or_else(|| fault(job.text, "the line with the matrix's size is missing"))?;
    let mut words = header.split_ascii_whitespace();
    let n = parse_count(words.next(), header, "the number of rows")?;
    let columns = parse_count(words.next(), header, "the number of columns")?;
    if n != columns {
        return Err(fault(
            header,
            format!(
                "an adjacency matrix must be square, but this has {n} rows and {columns} columns"
            ),
        ));
    }
    limits::check_declared(n, header, job.text)?;
    let declared = if banner.dense {
        banner.dense_entries(n)
    } else {
        parse_count(words.next(), header, "the number of entries")?
    };
    check_end(words)?;

    let (mut edges, mut weights, mut found) = (Vec::new(), Vec::new(), 0);
    let mut numbers = Weights::new(job.options);
    let mut positions = banner.positions(n as u32);
    for line in lines {
        found += 1;
        let mut words = line.split_ascii_whitespace();
        let (u, v) = match banner.dense {
            true => positions.next().unwrap_or_default(),
            false => (parse_vertex(words.next(), line, n)?, parse_vertex(words.next(), line, n)?),
        };
        if banner.pattern {
            edges.push((u, v));
        } else if let Some(weight) = numbers.parse_entry(
            words.next().ok_or_else(|| fault(line, "the entry's value is missing"))?,
            line,
        )? {
            edges.push((u, v));
            weights.push(weight);
            if banner.symmetry == Symmetry::Skew {
                edges.push((v, u));
                weights.push(numbers.check(-weight, line)?);
            }
        }
        check_end(words)?;
    }
    check_total(header, declared, found, "value")?;
    numbers.finish(false, job.notes)?;
    let direction = if banner.symmetry == Symmetry::Symmetric {
        Direction::Undirected
    } else {
        Direction::AsListed
    };
    Ok(Draft {
        names: Names::numbered(1, n),
        edges,
        weights: (!banner.pattern).then_some(weights),
        direction,
        terminals: None,
    })
}

pub(crate) fn write(mut out: impl Write, graph: &Graph) -> io::Result<()> {
    let field = if graph.is_weighted() { "real" } else { "pattern" };
    let symmetry = if graph.is_directed() { "general" } else { "symmetric" };
    let n = graph.vertex_count();
    writeln!(
        out,
        "%%MatrixMarket matrix coordinate {field} {symmetry}\n{n} {n} {}",
        graph.edge_count()
    )?;
    graph.edges().try_for_each(|(u, v, weight)| {
        let (row, column) = if graph.is_directed() { (u, v) } else { (u.max(v), u.min(v)) };
        writeln!(out, "{} {}{}", row + 1, column + 1, TrailingWeight::of(graph, weight))
    })
}
