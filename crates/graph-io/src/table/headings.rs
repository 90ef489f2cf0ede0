//! The names that people give to columns.

use super::split::Row;
use crate::numbers::is_number;

const SOURCE: &[&str] = &[
    "source", "src", "from", "origin", "sender", "tail", "start", "ego", "quelle", "von", "origen",
    "subject", "origem",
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
    "object",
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
    "combinedscore",
    "freq",
];
/// Headings that mean the weight only beside certain others: of STRING, scipy, R and pandas.
const WEIGHT_BESIDE: &[(&[[&str; 2]], &[&str])] = &[
    (
        &[["i", "j"], ["row", "col"], ["row", "column"], ["rows", "cols"]],
        &["x", "v", "data", "val", "vals", "values"],
    ),
    (&[["level0", "level1"]], &["0"]),
    (&[["protein1", "protein2"], ["stringida", "stringidb"], ["itemida", "itemidb"]], &["score"]),
];
/// Other headings of what may weigh an edge.
const MEASURE: &[&str] = &["length", "distance", "cost", "score", "similarity", "frequency"];
/// The kind of an edge, in a row of subject, relation and object.
pub(super) const RELATION: &[&str] = &[
    "relation",
    "relationship",
    "rel",
    "predicate",
    "interaction",
    "interactiontype",
    "relationtype",
    "edgetype",
    "type",
    "r",
    "p",
];
const TIME: &[&str] =
    &["time", "timestamp", "date", "datetime", "year", "month", "day", "t", "ts", "start", "end"];
/// Headings of a column whose cells are lists.
pub(super) const MEMBERS: &[&str] = &[
    "authors",
    "members",
    "participants",
    "attendees",
    "genes",
    "nodes",
    "vertices",
    "tags",
    "keywords",
    "items",
    "actors",
    "recipients",
];
pub(super) const VERTEX: &[&str] = &[
    "vertex", "node", "vertexid", "nodeid", "vertices", "nodes", "id", "name", "member", "author",
    "person", "variable", "barcode",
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
    "seuratclusters",
    "leiden",
    "louvain",
    "cluster",
    "clusterid",
    "modularityclass",
    "membership",
    "module",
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
    // pandas heads the values of a stacked matrix "0".
    if header.filled().any(is_number) && find_pair(header, &["level0"], &["level1"]).is_none() {
        return None;
    }
    let exact = |names: [&str; 2]| find_pair(header, &names[..1], &names[1..]);
    // In a knowledge graph the head comes first; an arc runs from its tail.
    let of_triples = exact(["head", "tail"]).filter(|_| find(header, RELATION).is_some());
    let of_matrix = || {
        WEIGHT_BESIDE[..2]
            .iter()
            .flat_map(|known| known.0)
            .filter(|pair| pair[0].len() > 1)
            .find_map(|&pair| exact(pair))
    };
    let of_neo4j = || {
        let column = |start: &str| {
            header.fields.iter().take(64).position(|field| key(field).starts_with(start))
        };
        Some([column("startid")?, column("endid")?])
    };
    // Beside another pair, these are times.
    let has_pair = twins(header).is_some_and(|(_, stem)| !stem.is_empty());
    let plain = || {
        find_pair(header, SOURCE, TARGET)
            .filter(|&pair| !has_pair || exact(["start", "end"]) != Some(pair))
    };
    of_triples.or_else(plain).or_else(of_matrix).or_else(of_neo4j).or_else(|| {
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
        let sources = rests(&["source", "src", "origin", "from"]).into_iter();
        sources.filter(|(_, rest)| !TIME.contains(&&**rest)).find_map(matching)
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

/// Whether twins with this `stem` are commonly the ends of edges.
pub(super) fn names_vertices(stem: &str) -> bool {
    stem.len() <= 1
        || ["id", "node", "vertex", "user", "gene", "protein", "person", "actor", "entity"]
            .iter()
            .any(|word| stem.contains(word))
}

/// Whether the twins in `column` start a longer series, as `item1`, `item2` and `item3` do.
pub(super) fn is_series(header: &Row<'_>, (column, stem): &(usize, String)) -> bool {
    !stem.is_empty() && header.fields.len() > column + 2 && continues(header.get(column + 2), stem)
}

/// Whether the headings only number the columns, as pandas, R and polars do for a table without any.
pub(super) fn are_made_up<'a>(headings: impl Iterator<Item = &'a str> + Clone) -> bool {
    let counts = |prefix: &str, from| {
        is_counting(
            headings
                .clone()
                .map(|heading| key(heading).strip_prefix(prefix).unwrap_or("").to_owned()),
            from,
        )
    };
    [("", 0), ("v", 1), ("x", 1), ("x", 0), ("column", 0), ("column", 1), ("c", 0)]
        .into_iter()
        .any(|(prefix, from)| counts(prefix, from))
}

/// The column of the weights of the edges between `ends`, by its heading.
pub(super) fn weight(header: &Row<'_>, ends: [usize; 2]) -> Option<usize> {
    let ends = ends.map(|column| key(header.get(column)));
    let beside = WEIGHT_BESIDE.iter().find(|known| known.0.iter().any(|pair| *pair == ends));
    // What dplyr calls a count, which follows what it counts.
    let counted =
        || find(header, &["n"]).filter(|&column| column >= 2 && column + 1 == header.fields.len());
    find(header, WEIGHT).or_else(|| find(header, beside?.1)).or_else(counted)
}

/// Whether the table is a matrix with a row for each cell, so that 0 stands for no edge.
pub(super) fn is_melted(header: &Row<'_>) -> bool {
    let pairs = [["var1", "var2"], ["level0", "level1"]];
    find(header, &["freq"]).is_some()
        || pairs.iter().any(|pair| find_pair(header, &pair[..1], &pair[1..]).is_some())
}

pub(super) fn is_time(heading: &str) -> bool {
    TIME.contains(&&*key(heading))
}

/// Whether numbers under this heading may be weights: they are no ids and no times.
pub(crate) fn could_be_weight(heading: &str) -> bool {
    let is_id = ["id", "key", "suid", "index", "osmid", "networkxkey"].contains(&&*key(heading))
        || ["_id", " id", "Id", "ID"].iter().any(|end| heading.ends_with(end));
    !is_id && (!is_time(heading) || key(heading) == "time")
}

/// Whether this heading says that its numbers measure an edge.
pub(crate) fn is_weight_like(heading: &str) -> bool {
    let key = key(heading);
    WEIGHT.contains(&&*key) || MEASURE.contains(&&*key)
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
