//! Which format a file is in: by a signature in its content, then by its name, then by its shape.

use crate::error::{Fault, Parsed, show};
use crate::formats::{hmetis, matrix_market, metis, node_link};
use crate::input::{Input, Wanted};
use crate::lines::content_lines;
use crate::{Format, foreign, table};

/// The format of a file with this `extension`, unless the options state it. It is a table unless it
/// `is_text`.
pub(crate) fn detect(
    input: &mut Input<'_>,
    extension: &str,
    is_text: bool,
    wanted: Wanted,
) -> Parsed<Format> {
    if input.text.trim_ascii_start().is_empty() {
        return Err(Fault::of_file("the file is empty"));
    }
    match input.options.format {
        // Any two-mode network gives incidences.
        Some(Format::Incidence) => {
            match input.peek(|input| find(input, extension, is_text, Wanted::Hypergraph)) {
                Ok(found @ (Format::TwoMode | Format::Pajek)) => Ok(found),
                Ok(Format::MatrixMarket | Format::Matrix) => Ok(Format::TwoMode),
                _ => Ok(Format::Incidence),
            }
        }
        Some(stated) => Ok(stated),
        None => find(input, extension, is_text, wanted),
    }
}

fn find(input: &mut Input<'_>, extension: &str, is_text: bool, wanted: Wanted) -> Parsed<Format> {
    if is_text {
        foreign::check_text(input.text, extension)?;
        if let Some(format) = by_signature(input.text, extension)? {
            return Ok(format);
        }
    }
    // These extensions are also given to plain edge lists.
    let loose = matches!(extension, "graph" | "net" | "mtx" | "gr" | "col");
    match Format::from_path(format!("name.{extension}")).filter(|_| is_text) {
        Some(Format::Edges) if wanted == Wanted::Hypergraph => {}
        Some(Format::Metis) if metis::has_shape(input.text) => return Ok(Format::Metis),
        Some(Format::Edges) => return Ok(table::grid::format(input)?.unwrap_or(Format::Edges)),
        Some(Format::Sif) if table::edges::has_header(input) => return Ok(Format::Edges),
        Some(format) if !loose => return Ok(format),
        _ => {}
    }
    let options = input.options;
    if options.header.is_none()
        && options.columns.is_none()
        && options.separator.is_none()
        && let Some(format) = by_counts(input, extension, wanted)
    {
        return Ok(format);
    }
    by_shape(input, wanted)
}

/// The formats whose first line counts what stands below it.
fn by_counts(input: &mut Input<'_>, extension: &str, wanted: Wanted) -> Option<Format> {
    if matrix_market::lacks_only_banner(input.text, extension == "mtx") {
        return Some(Format::MatrixMarket);
    }
    let as_metis =
        || metis::fits(input.text).then_some((Format::Metis, "vertices and edges", "METIS"));
    let as_hmetis = || {
        hmetis::fits(input.text).then_some((Format::HMetis, "hyperedges and vertices", "hMETIS"))
    };
    let (format, counted, name) = match wanted {
        Wanted::Hypergraph => as_hmetis().or_else(as_metis),
        _ => as_metis().or_else(as_hmetis),
    }?;
    input.notes.push(format!("the first line counts the {counted} below it, so this was read as {name} (`format` overrides)"));
    Some(format)
}

fn by_shape(input: &Input<'_>, wanted: Wanted) -> Parsed<Format> {
    if table::incidence::has_lists(input)
        || wanted != Wanted::Graph && table::incidence::has_header(input)
    {
        return Ok(Format::Incidence);
    }
    if let Some(format) = table::neighbours::format(input) {
        return Ok(format);
    }
    Ok(match table::grid::format(input)? {
        Some(matrix) => matrix,
        None if wanted == Wanted::Hypergraph && !table::edges::is_evident(input) => {
            Format::Hyperedges
        }
        None => Format::Edges,
    })
}

fn starts(text: &str, prefix: &str) -> bool {
    text.get(..prefix.len()).is_some_and(|head| head.eq_ignore_ascii_case(prefix))
}

/// The format of XML, by its root element.
fn by_root(text: &str) -> Parsed<Format> {
    let mut xml = quick_xml::Reader::from_str(text);
    let root = loop {
        match xml.read_event() {
            Ok(quick_xml::events::Event::Start(tag)) => break tag,
            Ok(quick_xml::events::Event::Eof) | Err(_) => return Ok(Format::GraphMl),
            Ok(_) => {}
        }
    };
    Err(foreign::network(&match root.local_name().into_inner() {
        "graphml" => return Ok(Format::GraphMl),
        "gexf" => return Ok(Format::Gexf),
        "graph" => "XGMML".into(),
        "pathway" => "KEGG's KGML".into(),
        "sbml" => "SBML".into(),
        "RDF" => "RDF, such as BioPAX".into(),
        "osm" => "OpenStreetMap's XML".into(),
        "Workbook" => "Excel's XML of 2003".into(),
        other => format!("XML with the root {}", show(other)),
    }))
}

fn by_signature(text: &str, extension: &str) -> Parsed<Option<Format>> {
    let text = text.trim_ascii_start();
    if matrix_market::has_banner(text) {
        return Ok(Some(Format::MatrixMarket));
    }
    if ["<?xml", "<graphml", "<gexf", "<graph ", "<!"].iter().any(|start| starts(text, start)) {
        return by_root(text).map(Some);
    }
    if text.strip_prefix('{').is_some_and(|rest| rest.trim_ascii_start().starts_with(['"', '}'])) {
        return Ok(Some(if extension == "hif" || node_link::is_hif(text) {
            Format::Hif
        } else {
            Format::NodeLink
        }));
    }
    if text.strip_prefix('[').is_some_and(|rest| rest.trim_ascii_start().starts_with(['[', '{'])) {
        return Err(foreign::network("a JSON array, such as CX"));
    }

    let lines = || content_lines(text);
    let is_word = |line: &str, word: &str| {
        line.split_ascii_whitespace().next().is_some_and(|w| w.eq_ignore_ascii_case(word))
    };
    let first = lines().next().unwrap_or_default();
    if ["*vertices", "*network", "*partition", "*vector", "*description"]
        .iter()
        .any(|word| is_word(first, word))
    {
        return Ok(Some(Format::Pajek));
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
