//! Which format a file is in: by a signature in its content, then by its name, then by its shape.

use crate::error::{Fault, Parsed};
use crate::formats::{hmetis, metis};
use crate::reader::Job;
use crate::{Format, table};

/// What the caller needs, which decides between readings of a plain table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Graph,
    Hypergraph,
    Either,
}

pub(crate) fn detect(job: &mut Job<'_>, name: &str, wanted: Wanted) -> Parsed<Format> {
    if let Some(format) = by_signature(job.text)? {
        return Ok(format);
    }
    let named = Format::from_path(name);
    let extension = crate::format::extension(name.as_ref());
    // These extensions are also given to plain edge lists.
    let loose = matches!(&*extension, "graph" | "net" | "mtx" | "gr" | "col");
    match named {
        Some(Format::Edges) if wanted == Wanted::Hypergraph => {}
        Some(Format::Metis) if metis::has_shape(job.text) => return Ok(Format::Metis),
        Some(Format::Edges) if table::matrix::has_shape(job)? => return Ok(Format::Matrix),
        Some(format) if !loose => return Ok(format),
        _ => {}
    }
    let options = job.options;
    let told_of_table =
        options.header.is_some() || options.columns.is_some() || options.separator.is_some();
    if !told_of_table && wanted != Wanted::Hypergraph && metis::fits(job.text) {
        job.notes.push("the first line counts the vertices and edges below it, so this was read as METIS (`format` overrides)".into());
        return Ok(Format::Metis);
    }
    if wanted != Wanted::Graph {
        if table::incidence::has_header(job) {
            return Ok(Format::Incidence);
        }
        if !told_of_table && hmetis::fits(job.text) {
            job.notes.push("the first line counts the hyperedges and vertices below it, so this was read as hMETIS (`format` overrides)".into());
            return Ok(Format::HMetis);
        }
    }
    if table::matrix::has_shape(job)? {
        return Ok(Format::Matrix);
    }
    let hyperedges = match wanted {
        Wanted::Graph => false,
        _ if table::edges::is_evident(job) => false,
        Wanted::Hypergraph => true,
        Wanted::Either => table::hyperedges::has_shape(job),
    };
    if hyperedges && wanted == Wanted::Either {
        job.notes.push(
            "rows differ in length, so each was read as a hyperedge (`format` overrides)".into(),
        );
    }
    Ok(if hyperedges { Format::Hyperedges } else { Format::Edges })
}

fn by_signature(text: &str) -> Parsed<Option<Format>> {
    let text = text.trim_ascii_start();
    let starts = |text: &str, prefix: &str| {
        text.get(..prefix.len()).is_some_and(|head| head.eq_ignore_ascii_case(prefix))
    };
    let unsupported = |what: &str| Err(Fault::of_file(format!("this is {what}")));
    if starts(text.trim_start_matches('%'), "MatrixMarket") {
        return Ok(Some(Format::MatrixMarket));
    }
    if starts(text, "<!doctype html") || starts(text, "<html") {
        return unsupported("a web page, not a network");
    }
    if ["<?xml", "<graphml", "<gexf", "<!"].iter().any(|start| starts(text, start)) {
        return Ok(Some(Format::GraphMl));
    }
    if text.strip_prefix('{').is_some_and(|rest| rest.trim_ascii_start().starts_with(['"', '}'])) {
        return Ok(Some(Format::Hif));
    }
    if text.strip_prefix('[').is_some_and(|rest| rest.trim_ascii_start().starts_with(['[', '{'])) {
        return unsupported("a JSON array; of JSON formats, only HIF is read");
    }
    if starts(text, "version https://git-lfs") {
        return unsupported("a Git LFS pointer, not the data; fetch it with `git lfs pull`");
    }

    let lines = || {
        text.lines()
            .map(str::trim_ascii)
            .filter(|line| !line.is_empty() && !line.starts_with(['#', '%']))
    };
    let is_word = |line: &str, word: &str| {
        line.split_ascii_whitespace().next().is_some_and(|w| w.eq_ignore_ascii_case(word))
    };
    let first = lines().next().unwrap_or_default();
    if starts(first, "*vertices") || starts(first, "*network") {
        return Ok(Some(Format::Pajek));
    }
    if ["graph", "digraph", "strict"].iter().any(|word| is_word(first, word)) && first.contains('{')
    {
        return unsupported("a Graphviz file; save it as GML, GraphML or an edge list");
    }
    let mut gml = lines().skip_while(|line| is_word(line, "creator") || is_word(line, "version"));
    if let Some(rest) =
        gml.next().filter(|line| starts(line, "graph")).map(|line| line[5..].trim_ascii())
    {
        let next = if rest.is_empty() { gml.next().unwrap_or_default() } else { rest };
        if next.starts_with('[') {
            return Ok(Some(Format::Gml));
        }
    }
    let problem = lines().find(|line| !starts(line, "c")).unwrap_or_default();
    let words: Vec<_> = problem.split_ascii_whitespace().take(5).collect();
    let dimacs = matches!(words[..], ["p" | "P", kind, _, ..] if words.len() == 4 || kind == "max");
    Ok((dimacs && words[1].chars().all(char::is_alphabetic)).then_some(Format::Dimacs))
}
