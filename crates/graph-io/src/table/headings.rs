//! The names that people give to columns.

use super::split::Row;
use crate::numbers::is_number;

const SOURCE: &[&str] = &[
    "source", "src", "from", "origin", "sender", "tail", "start", "ego", "quelle", "von", "origen",
];
const TARGET: &[&str] = &[
    "target",
    "tgt",
    "trg",
    "dst",
    "dest",
    "destination",
    "to",
    "receiver",
    "recipient",
    "head",
    "end",
    "alter",
    "ziel",
    "nach",
    "destino",
    "cible",
];
pub(super) const WEIGHT: &[&str] = &[
    "weight",
    "weights",
    "edgeweight",
    "wt",
    "w",
    "capacity",
    "strength",
    "value",
    "count",
    "gewicht",
    "poids",
    "peso",
];
pub(super) const VERTEX: &[&str] = &[
    "vertex", "node", "vertexid", "nodeid", "vertices", "nodes", "id", "name", "member", "author",
    "person", "variable",
];
pub(super) const HYPEREDGE: &[&str] = &[
    "hyperedge",
    "edge",
    "hyperedgeid",
    "edgeid",
    "hyperedges",
    "edges",
    "group",
    "paper",
    "event",
];
pub(super) const LABEL: &[&str] = &[
    "community",
    "communityid",
    "cluster",
    "clusterid",
    "modularityclass",
    "membership",
    "partition",
    "color",
    "colour",
    "class",
    "group",
    "block",
    "side",
    "truth",
    "category",
    "label",
];
/// What pandas, R and spreadsheets call a column that only numbers the rows.
const INDEX: &[&str] = &["", "unnamed0", "index", "id", "row", "edgeid"];

/// A heading in lower case, with only its letters and digits.
pub(super) fn key(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).take(64).collect()
}

/// The column of the earliest of `names` that the header has.
pub(super) fn find(header: &Row<'_>, names: &[&str]) -> Option<usize> {
    let keys: Vec<_> = header.fields.iter().take(256).map(|field| key(field)).collect();
    names.iter().find_map(|name| keys.iter().position(|key| key == name))
}

/// Two different columns, named in `first` and `second`.
pub(super) fn find_pair(header: &Row<'_>, first: &[&str], second: &[&str]) -> Option<[usize; 2]> {
    Some([find(header, first)?, find(header, second)?]).filter(|[a, b]| a != b)
}

/// Whether the first column only numbers the rows.
pub(super) fn has_index(header: &Row<'_>) -> bool {
    header.fields.len() > 2 && INDEX.contains(&&*key(header.get(0)))
}

/// The source and target columns, if the row names them beyond doubt: `Source` and `Target`, or
/// the same with a common rest, as in `FromNodeId` and `ToNodeId`.
pub(super) fn edge_ends(header: &Row<'_>) -> Option<[usize; 2]> {
    if header.filled().any(is_number) {
        return None;
    }
    find_pair(header, SOURCE, TARGET).or_else(|| {
        let rests = |words: &[&str]| -> Vec<(usize, String)> {
            let rest = |key: String| {
                words
                    .iter()
                    .find_map(|w| key.strip_prefix(w).or(key.strip_suffix(w)))
                    .map(str::to_owned)
            };
            header
                .fields
                .iter()
                .take(64)
                .enumerate()
                .filter_map(|(i, field)| Some((i, rest(key(field))?)))
                .collect()
        };
        let targets = rests(&["target", "dst", "destination", "dest", "to"]);
        let matching = |(s, rest): (usize, String)| {
            targets.iter().find(|t| t.1 == rest && t.0 != s).map(|t| [s, t.0])
        };
        rests(&["source", "src", "origin", "from"]).into_iter().find_map(matching)
    })
}

/// Neighbouring columns named as a pair, such as `node1` and `node2`, or `u` and `v`, and the stem
/// they share. Vertices may have such names too.
pub(super) fn twins(header: &Row<'_>) -> Option<(usize, String)> {
    const ENDINGS: [(char, char); 7] =
        [('1', '2'), ('0', '1'), ('a', 'b'), ('u', 'v'), ('i', 'j'), ('x', 'y'), ('s', 't')];
    let keys: Vec<_> = header.fields.iter().take(64).map(|field| key(field)).collect();
    keys.windows(2).enumerate().find_map(|(column, pair)| {
        let stem = |&(a, b): &(char, char)| {
            pair[0].strip_suffix(a).filter(|&stem| pair[1].strip_suffix(b) == Some(stem))
        };
        ENDINGS.iter().find_map(stem).map(|stem| (column, stem.to_owned()))
    })
}

/// Whether `name` is `stem` with a counter, as `node17` is for `node`, or `c` for nothing.
pub(super) fn continues(name: &str, stem: &str) -> bool {
    let name = key(name);
    name.strip_prefix(stem)
        .is_some_and(|rest| rest.chars().count() == 1 || rest.bytes().all(|b| b.is_ascii_digit()))
}

/// Whether the fields are 0, 1, 2 and so on, as pandas names columns that have no names.
pub(super) fn is_counting<S: AsRef<str>>(fields: impl IntoIterator<Item = S>, from: usize) -> bool {
    fields.into_iter().zip(from..).all(|(field, i)| field.as_ref().parse() == Ok(i))
}
