//! hMETIS: a line of counts, then one line of members for each hyperedge.

use std::io::{self, Write};

use graph_core::Hypergraph;

use super::words::{WholeWeights, check_end, check_total};
use crate::error::{Fault, Parsed, fault};
use crate::hyperdraft::HyperDraft;
use crate::input::Input;
use crate::lines::content_lines;
use crate::numbers::{Shortest, Weights, parse_count, parse_vertex};
use crate::{Format, Names, Reader, limits};

/// Whether the text is sound hMETIS whose last vertex is in use.
pub(crate) fn fits(text: &str) -> bool {
    let draft = read(&mut Input { text, options: &Reader::new(), notes: &mut Vec::new() });
    draft.is_ok_and(|draft| {
        draft.sizes.len() > 2 && draft.members.iter().any(|&v| v as usize + 1 == draft.names.len())
    })
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<HyperDraft> {
    let mut lines = content_lines(input.text);
    let header = lines.next().ok_or_else(|| Fault::of_file("the line of counts is missing"))?;
    let mut words = header.split_ascii_whitespace();
    let hyperedges = parse_count(words.next(), header, "the number of hyperedges")?;
    let vertices = parse_count(words.next(), header, "the number of vertices")?;
    limits::check_declared(vertices, header, input.text)?;
    let code = parse_count(words.next().or(Some("0")), header, "the format code")?;
    if !matches!(code, 0 | 1 | 10 | 11) {
        return Err(fault(header, format!("the format code must be 0, 1, 10 or 11, found {code}")));
    }
    check_end(words)?;

    let mut draft = HyperDraft {
        names: Names::numbered(1, vertices),
        weights: (code % 10 == 1).then(Vec::new),
        ..HyperDraft::default()
    };
    let mut numbers =
        Weights::new(&input.options.clone().weight_range(input.options.hyperedge_range()));
    for line in lines.by_ref().take(hyperedges) {
        let mut words = line.split_ascii_whitespace();
        if let Some(weights) = &mut draft.weights {
            weights.push(numbers.parse(words.next().unwrap_or_default(), line)?);
        }
        let before = draft.members.len();
        for word in words {
            draft.members.push(parse_vertex(Some(word), line, vertices)?);
        }
        if draft.members.len() == before {
            return Err(fault(line, "this hyperedge has a weight but no vertices"));
        }
        draft.sizes.push(draft.members.len() - before);
    }
    check_total(header, hyperedges, draft.sizes.len(), "hyperedge")?;
    numbers.finish(false, input.notes)?;
    if code >= 10 {
        check_total(header, vertices, lines.by_ref().take(vertices).count(), "vertex weight")?;
        input.notes.push("ignored the vertices' own weights".into());
    }
    match lines.next() {
        Some(line) => {
            Err(fault(line, format!("the file goes on after its declared {hyperedges} hyperedges")))
        }
        None => Ok(draft),
    }
}

pub(crate) fn write(
    out: &mut dyn Write,
    hypergraph: &Hypergraph,
    losses: &mut Vec<String>,
) -> io::Result<()> {
    let filled = hypergraph.hyperedges().filter(|(members, _)| !members.is_empty());
    let whole = WholeWeights::new(filled.clone().map(|edge| edge.1), Format::HMetis, losses)?;
    writeln!(
        out,
        "{} {}{}",
        filled.clone().count(),
        hypergraph.vertex_count(),
        if hypergraph.is_weighted() { " 1" } else { "" }
    )?;
    for (members, weight) in filled {
        if hypergraph.is_weighted() {
            write!(out, "{} ", Shortest(whole.of(weight)))?;
        }
        for (i, v) in members.iter().enumerate() {
            write!(out, "{}{}", v + 1, if i + 1 < members.len() { ' ' } else { '\n' })?;
        }
    }
    Ok(())
}
