//! Matrix Market: a banner, a line of sizes, and entries by coordinate or column by column.

use std::io::{self, Write};

use graph_core::Graph;

use super::words::{TrailingWeight, check_end, check_total};
use crate::draft::{Direction, Draft};
use crate::error::{Parsed, fault, show};
use crate::input::Input;
use crate::lines::content_lines;
use crate::numbers::{Weights, parse_count, parse_vertex};
use crate::{Format, Names, limits};

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    /// There is no banner.
    Unknown,
}

struct Banner {
    dense: bool,
    pattern: bool,
    symmetry: Symmetry,
}

impl Banner {
    fn parse(text: &str) -> Parsed<Self> {
        if !has_banner(text) && lacks_only_banner(text, true) {
            let pattern = content_lines(text)
                .nth(1)
                .is_some_and(|line| line.split_ascii_whitespace().count() == 2);
            return Ok(Self { dense: false, pattern, symmetry: Symmetry::Unknown });
        }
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
    fn positions(&self, n: u32, columns: u32) -> impl Iterator<Item = (u32, u32)> {
        let symmetry = self.symmetry;
        (0..columns).flat_map(move |column| {
            let top = if symmetry == Symmetry::General {
                0
            } else {
                column + u32::from(symmetry == Symmetry::Skew)
            };
            (top..n).map(move |row| (row, column))
        })
    }

    fn dense_entries(&self, n: usize, columns: usize) -> usize {
        match self.symmetry {
            Symmetry::General | Symmetry::Unknown => n.saturating_mul(columns),
            Symmetry::Symmetric => n.saturating_mul(n + 1) / 2,
            Symmetry::Skew => n.saturating_mul(n.saturating_sub(1)) / 2,
        }
    }
}

pub(crate) fn has_banner(text: &str) -> bool {
    let head = text.trim_ascii_start().trim_start_matches('%').get(..12);
    head.is_some_and(|head| head.eq_ignore_ascii_case("MatrixMarket"))
}

/// The rows, columns and entries, if `line` has just these.
fn sizes(line: &str) -> Option<[usize; 3]> {
    let numbers = line.split_ascii_whitespace().take(4).map(|word| word.parse().ok());
    numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// Whether the first line gives the sizes of the matrix below it. Unless the file `is_named` so,
/// only a square one with that many entries is evidence enough.
pub(crate) fn lacks_only_banner(text: &str, is_named: bool) -> bool {
    let mut lines = content_lines(text);
    let Some([rows, columns, entries]) = lines.next().and_then(sizes) else { return false };
    let is_within = |line: &str| {
        let mut words = line.split_ascii_whitespace().map(|word| word.parse().unwrap_or(0));
        [rows, columns]
            .iter()
            .all(|&size| words.next().is_some_and(|index| (1..=size).contains(&index)))
    };
    if is_named && rows == columns && rows > 1 {
        return lines.take(200).all(is_within);
    }
    (is_named || rows == columns)
        && entries > 1
        && lines.clone().all(is_within)
        && lines.count() == entries
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<Draft> {
    let banner = Banner::parse(input.text)?;
    if banner.symmetry == Symmetry::Unknown {
        input.notes.push("the first line gives the size of the matrix below it, so this was read as Matrix Market (`format` overrides)".into());
    }
    let mut lines = content_lines(input.text);
    // The Network Repository has the sizes in the last comment.
    let comments = input.text.trim_ascii_start().lines().take_while(|line| line.starts_with('%'));
    let commented = comments.last().map(|line| line.trim_start_matches('%')).filter(|line| {
        sizes(line).is_some_and(|sizes| sizes[2] == lines.clone().count())
            && lines
                .clone()
                .next()
                .and_then(sizes)
                .is_none_or(|first| first[2] + 1 != lines.clone().count())
    });
    let header = commented.or_else(|| lines.next());
    let header =
        header.ok_or_else(|| fault(input.text, "the line with the matrix's size is missing"))?;
    if !banner.dense && header.split_ascii_whitespace().count() == 2 {
        let reason =
            "the line with the matrix's size is missing; `format=edges` reads the entries as edges";
        return Err(fault(header, reason));
    }
    let mut words = header.split_ascii_whitespace();
    let n = parse_count(words.next(), header, "the number of rows")?;
    let columns = parse_count(words.next(), header, "the number of columns")?;
    if n != columns && matches!(banner.symmetry, Symmetry::Symmetric | Symmetry::Skew) {
        let reason = format!(
            "a symmetric matrix must be square, but this has {n} rows and {columns} columns"
        );
        return Err(fault(header, reason));
    }
    limits::check_declared(n.max(columns), header, input.text)?;
    let declared = if banner.dense {
        banner.dense_entries(n, columns)
    } else {
        parse_count(words.next(), header, "the number of entries")?
    };
    check_end(words)?;

    let (mut edges, mut weights, mut found) = (Vec::new(), Vec::new(), 0);
    let mut numbers = Weights::new(input.options);
    let mut positions = banner.positions(n as u32, columns as u32);
    for line in lines {
        found += 1;
        let mut words = line.split_ascii_whitespace();
        let (u, v) = match banner.dense {
            true => positions.next().unwrap_or_default(),
            false => {
                (parse_vertex(words.next(), line, n)?, parse_vertex(words.next(), line, columns)?)
            }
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
    numbers.finish(false, input.notes)?;
    let direction = match banner.symmetry {
        Symmetry::Symmetric => Direction::Undirected,
        Symmetry::Unknown => Direction::Open,
        _ => Direction::AsListed,
    };
    let is_two_mode = n != columns || input.options.format == Some(Format::TwoMode);
    if is_two_mode && direction == Direction::Undirected {
        return Err(fault(header, "a symmetric matrix has one mode"));
    }
    Ok(Draft {
        names: Names::numbered(1, n.max(columns)),
        edges,
        weights: (!banner.pattern).then_some(weights),
        direction: if is_two_mode { Direction::Open } else { direction },
        modes: is_two_mode.then(|| (0..n.max(columns)).map(|v| [v < n, v < columns]).collect()),
        ..Draft::default()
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
