//! The Hypergraph Interchange Format: JSON, checked against its schema as it is parsed.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};
use std::marker::PhantomData;

use foldhash::{HashMap, HashSet};
use graph_core::Hypergraph;
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde_json::Value;

use super::declared::{Declared, name_vertices};
use super::document::{naming_key, warn_of_numbers};
use crate::annotated::Annotated;
use crate::error::{Fault, Parsed, count, show};
use crate::hyperdraft::HyperDraft;
use crate::input::Input;
use crate::json::{self, Fields};
use crate::kept::Kept;
use crate::numbers::{Shortest, Weights};
use crate::records::{Kind, Records};
use crate::surprises::note_lookalikes;
use crate::vocabulary::Vocabulary;
use crate::{Format, Names, warnings};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct File<'a> {
    network_type: Option<NetworkType>,
    #[serde(borrow)]
    metadata: Option<Fields<'a>>,
    #[serde(borrow)]
    incidences: Vec<Object<Incidence<'a>>>,
    #[serde(borrow, default)]
    nodes: Vec<Object<Node<'a>>>,
    #[serde(borrow, default)]
    edges: Vec<Object<Edge<'a>>>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum NetworkType {
    Undirected,
    Directed,
    Asc,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum End {
    Head,
    Tail,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Incidence<'a> {
    #[serde(borrow)]
    edge: Id<'a>,
    #[serde(borrow)]
    node: Id<'a>,
    weight: Option<f64>,
    direction: Option<End>,
    #[serde(borrow)]
    attrs: Option<Fields<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Node<'a> {
    #[serde(borrow)]
    node: Id<'a>,
    weight: Option<f64>,
    #[serde(borrow)]
    attrs: Option<Fields<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edge<'a> {
    #[serde(borrow)]
    edge: Id<'a>,
    weight: Option<f64>,
    #[serde(borrow, default)]
    attrs: Fields<'a>,
}

/// A JSON object. Left to itself, serde would also fill a struct from an array.
struct Object<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct OnlyMap<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for OnlyMap<T> {
            type Value = T;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(de::value::MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_map(OnlyMap(PhantomData)).map(Self)
    }
}

/// The number 2 and the string "2" are different ids.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Id<'a> {
    Integer(i128),
    Text(Cow<'a, str>),
}

impl Id<'_> {
    fn json(&self) -> String {
        match self {
            Self::Integer(integer) => integer.to_string(),
            Self::Text(text) => Value::from(&**text).to_string(),
        }
    }

    fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Integer(integer) => integer.to_string().into(),
            Self::Text(text) => Cow::Borrowed(text),
        }
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Id<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct StringOrInteger;
        impl<'de> Visitor<'de> for StringOrInteger {
            type Value = Id<'de>;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string or an integer as the id")
            }
            fn visit_i64<E>(self, value: i64) -> Result<Id<'de>, E> {
                Ok(Id::Integer(value.into()))
            }
            fn visit_u64<E>(self, value: u64) -> Result<Id<'de>, E> {
                Ok(Id::Integer(value.into()))
            }
            fn visit_f64<E: de::Error>(self, value: f64) -> Result<Id<'de>, E> {
                let exact = value.fract() == 0.0 && value.abs() < 9e15;
                exact
                    .then_some(Id::Integer(value as i128))
                    .ok_or_else(|| E::invalid_type(de::Unexpected::Float(value), &self))
            }
            fn visit_borrowed_str<E>(self, value: &'de str) -> Result<Id<'de>, E> {
                Ok(Id::Text(value.into()))
            }
            fn visit_str<E>(self, value: &str) -> Result<Id<'de>, E> {
                Ok(Id::Text(value.to_owned().into()))
            }
        }
        deserializer.deserialize_any(StringOrInteger)
    }
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<HyperDraft> {
    json::check_nesting(input.text)?;
    let Object(file): Object<File<'_>> = json::parse(input.text, input.text, "HIF")?;
    let incidences = || file.incidences.iter().map(|incidence| &incidence.0);
    if file.network_type == Some(NetworkType::Directed)
        || incidences().any(|incidence| incidence.direction.is_some())
    {
        input.notes.push("the hypergraph is directed, but direction is ignored: heads and tails are members alike".into());
    }
    if !input.options.unweighted
        && incidences().any(|incidence| incidence.weight.is_some_and(|weight| weight != 1.0))
    {
        input.notes.push(warnings::ignored_entries("the incidences' weights"));
    }
    let ids: Vec<_> = incidences()
        .map(|incidence| &incidence.node)
        .chain(file.nodes.iter().map(|node| &node.0.node))
        .collect();
    let (mut names, mut vertices) = name_nodes(&ids, input)?;
    let mut kept = Kept { format: Some(Format::Hif), is_as_listed: true, ..Kept::default() };
    keep_nodes(&file, &ids, &vertices, &mut kept);
    if let Some(given) = &input.options.name_attribute {
        rename(given, &mut names, &mut vertices, &mut kept.vertices, input)?;
    }
    note_lookalikes(&names, input.notes);

    // Those with members come first, so that the hypergraph's are a prefix of the listed ones.
    let mut hyperedges = HashMap::default();
    let mut number = |id| {
        *hyperedges.entry(id).or_insert_with_key(|id: &&Id<'_>| {
            kept.hyperedge_ids.push(id.json().into());
            kept.hyperedge_ids.len() as u32 - 1
        })
    };
    let pairs: Vec<_> =
        incidences().zip(vertices).map(|(incidence, v)| (number(&incidence.edge), v)).collect();
    let filled = pairs.iter().map(|pair| pair.0 as usize + 1).max().unwrap_or(0);
    let edges: Vec<_> = file.edges.iter().map(|Object(edge)| (number(&edge.edge), edge)).collect();
    kept.is_unweighted = input.options.unweighted;
    let has_own_weights = !kept.is_unweighted
        && input.options.weight_column.as_ref().is_none_or(|key| key == "weight");
    keep_edges(&file, &edges, &pairs, has_own_weights, &mut kept);
    kept.empty = (filled as u32..kept.hyperedge_ids.len() as u32).collect();
    if !kept.empty.is_empty() {
        input
            .notes
            .push(format!("{} without vertices dropped", count(kept.empty.len(), "hyperedge")));
    }
    let weights = weigh(&edges, filled, input)?;
    if weights.is_none() && !input.options.unweighted {
        warn_of_numbers(&kept.edges, None, input.notes);
    }
    Ok(HyperDraft { weights, kept, ..HyperDraft::from_incidences(names, filled, pairs) })
}

fn keep_weight(weight: Option<f64>, is_own: bool, records: &mut Records, item: u32) {
    if let Some(weight) = weight {
        records.add(item, "weight", Kind::Integer, is_own, &Shortest(weight).to_string());
    }
}

/// Keeps what the file says of itself and of its nodes. `vertices` are those of `ids`, which end
/// with the nodes'.
fn keep_nodes(file: &File<'_>, ids: &[&Id<'_>], vertices: &[u32], kept: &mut Kept) {
    file.metadata.iter().for_each(|metadata| metadata.keep(&mut kept.whole, 0));
    match file.network_type {
        Some(NetworkType::Directed) => {
            kept.whole.add(0, "network-type", Kind::Text, true, "directed")
        }
        Some(NetworkType::Asc) => kept.whole.add(0, "network-type", Kind::Text, true, "asc"),
        _ => None,
    };
    let mut seen = vec![false; vertices.iter().max().map_or(0, |&last| last as usize + 1)];
    for (id, &v) in ids.iter().zip(vertices) {
        if !std::mem::replace(&mut seen[v as usize], true) {
            json::keep_id(&mut kept.vertices, v, &id.json());
        }
    }
    for (Object(node), &v) in file.nodes.iter().zip(&vertices[file.incidences.len()..]) {
        keep_weight(node.weight, true, &mut kept.vertices, v);
        node.attrs.iter().for_each(|attrs| attrs.keep(&mut kept.vertices, v));
    }
    kept.vertices.sort(|v| v);
}

/// The edges' weights become attributes, unless they are the hypergraph's own.
fn keep_edges(
    file: &File<'_>,
    edges: &[(u32, &Edge<'_>)],
    pairs: &[(u32, u32)],
    has_own_weights: bool,
    kept: &mut Kept,
) {
    for &(e, edge) in edges {
        keep_weight(edge.weight, has_own_weights, &mut kept.edges, e);
        edge.attrs.keep(&mut kept.edges, e);
    }
    kept.edges.sort(|e| e);
    for (i, Object(incidence)) in (0..).zip(&file.incidences) {
        keep_weight(incidence.weight, true, &mut kept.incidences, i);
        if let Some(end) = &incidence.direction {
            let end = if matches!(end, End::Head) { "head" } else { "tail" };
            kept.incidences.add(i, "direction", Kind::Text, true, end);
        }
        incidence.attrs.iter().for_each(|attrs| attrs.keep(&mut kept.incidences, i));
    }
    if !kept.incidences.keys.is_empty() {
        kept.ends = pairs.into();
    }
}

/// Takes the `names` from the attribute that is `given`, and renumbers `vertices` and `records`.
fn rename(
    given: &str,
    names: &mut Names,
    vertices: &mut [u32],
    records: &mut Records,
    input: &mut Input<'_>,
) -> Parsed<()> {
    let Some(key) = naming_key(records, given)? else { return Ok(()) };
    let labels = records.column(&key, names.len());
    let declared = names.iter().zip(labels).map(|(id, label)| Declared {
        id,
        label: label.map(Into::into),
        at: "",
    });
    let (renamed, new) =
        name_vertices(input.text, &declared.collect::<Vec<_>>(), true, input.notes)?;
    for (v, id) in (0..).zip(names.iter()) {
        records.add(v, "original_id", Kind::Text, false, &id);
    }
    records.sort(|v| new[v as usize]);
    vertices.iter_mut().for_each(|v| *v = new[*v as usize]);
    *names = renamed;
    Ok(())
}

/// The names, and the vertex of each of `ids`.
fn name_nodes(ids: &[&Id<'_>], input: &mut Input<'_>) -> Parsed<(Names, Vec<u32>)> {
    let as_integer =
        |text: &str| text.parse::<i128>().ok().filter(|integer| integer.to_string() == text);
    let as_strings: HashSet<_> = ids
        .iter()
        .filter_map(|id| if let Id::Text(text) = id { as_integer(text) } else { None })
        .collect();
    let clash =
        ids.iter().find(|id| matches!(id, Id::Integer(integer) if as_strings.contains(integer)));
    if let Some(id) = clash.map(|id| id.text()) {
        input.notes.push(format!(
            "{id} and \"{id}\" are different nodes, so numbers given as strings keep their quotes"
        ));
    }
    let mut vocabulary = Vocabulary::new(input.text);
    let tokens = ids.iter().map(|id| match id {
        Id::Integer(integer @ 0..1_000_000_000_000_000_000) => {
            Ok(vocabulary.integer(*integer as u64))
        }
        Id::Text(text) if clash.is_some() && as_integer(text).is_some() => {
            vocabulary.token(format!("\"{text}\""), "")
        }
        _ => vocabulary.token(id.text(), ""),
    });
    let mut vertices = tokens.collect::<Parsed<Vec<_>>>()?;
    Ok((vocabulary.resolve(&mut vertices[..], true, input.notes)?, vertices))
}

/// For each of the first hyperedges, which are `filled`: its `weight`, or else the one among its
/// `attrs`, or else 1.
fn weigh(edges: &[(u32, &Edge<'_>)], filled: usize, input: &Input<'_>) -> Parsed<Option<Vec<f64>>> {
    let options = input.options;
    let numbers = Weights::new(&options.clone().weight_range(options.hyperedge_range()));
    let key = options.weight_column.as_deref().unwrap_or("weight");
    let mut weights = vec![None; filled];
    for &(e, edge) in edges.iter().filter(|edge| (edge.0 as usize) < filled && !options.unweighted)
    {
        let refuse = |reason: String| {
            Fault::of_file(format!("hyperedge {}: {reason}", show(&edge.edge.text())))
        };
        let weight = match (edge.weight.filter(|_| key == "weight"), edge.attrs.get(key)) {
            (None, None) => continue,
            (Some(weight), _) => weight,
            (None, Some(value)) => value
                .parse()
                .map_err(|_| refuse(format!("the weight {} is not a number", show(value))))?,
        };
        numbers.check(weight, "").map_err(|fault| refuse(fault.into_reason()))?;
        if *weights[e as usize].get_or_insert(weight) != weight {
            return Err(refuse("it is listed twice with different weights".into()));
        }
    }
    if weights.iter().any(Option::is_some) {
        let missing = numbers.check(options.missing_weight.unwrap_or(1.0), "")?;
        return Ok(Some(weights.into_iter().map(|weight| weight.unwrap_or(missing)).collect()));
    }
    match options.weight_column.is_some() && !options.unweighted {
        true => Err(Fault::of_file(format!("the hyperedges have no attribute {key:?}"))),
        false => Ok(None),
    }
}

pub(crate) fn write(
    out: &mut dyn Write,
    hypergraph: &Hypergraph,
    network: &Annotated<'_>,
) -> io::Result<()> {
    let Annotated { names, kept, whole, vertices, edges, incidences } = network;
    let node = |v: u32| format!("\"node\": {}", json::vertex_id(vertices, v, &names.name(v)));
    let edge = |e: u32| match kept.hyperedge_ids.get(e as usize) {
        Some(id) => format!("\"edge\": {id}"),
        None => format!("\"edge\": {e}"),
    };
    let object = |first: String, records: &Records, item: u32, with_own: bool| {
        let attrs: Vec<_> = json::fields(records, item, false).collect();
        let attrs = (!attrs.is_empty()).then(|| format!("\"attrs\": {}", json::object(attrs)));
        let own = json::fields(records, item, true).filter(|_| with_own);
        json::object([first].into_iter().chain(own).chain(attrs))
    };
    // Each hyperedge's number in its file, and in the hypergraph.
    let mut listed: Vec<_> = (0..hypergraph.hyperedge_count() as u32)
        .map(|e| (kept.order.get(e as usize).copied().unwrap_or(e), Some(e)))
        .chain(kept.empty.iter().map(|&e| (e, None)))
        .collect();
    listed.sort_unstable();

    let kind = json::fields(whole, 0, true).next();
    write!(out, "{{\n  {}", kind.as_deref().unwrap_or("\"network-type\": \"undirected\""))?;
    if whole.keys.iter().any(|key| !key.is_own) {
        write!(out, ",\n  \"metadata\": {}", json::object(json::fields(whole, 0, false)))?;
    }
    json::write_list(
        out,
        "nodes",
        hypergraph.vertices().map(|v| object(node(v), vertices, v, true)),
    )?;
    let described =
        listed.iter().filter_map(|&(item, e)| match e.filter(|_| hypergraph.is_weighted()) {
            Some(e) => {
                let first =
                    format!("{}, \"weight\": {}", edge(item), Shortest(hypergraph.weight(e)));
                Some(object(first, edges, item, false))
            }
            None => (e.is_none() || edges.of(item).next().is_some())
                .then(|| object(edge(item), edges, item, true)),
        });
    json::write_list(out, "edges", described)?;
    let pair = |item: u32, v: u32| format!("{}, {}", edge(item), node(v));
    if incidences.keys.is_empty() {
        let members = |&(item, e): &(u32, Option<u32>)| {
            e.into_iter()
                .flat_map(|e| hypergraph.members(e))
                .map(move |&v| json::object([pair(item, v)]))
        };
        json::write_list(out, "incidences", listed.iter().flat_map(members))?;
    } else {
        let is_listed = |item: u32| listed.binary_search_by_key(&item, |entry| entry.0).is_ok();
        let pairs = (0..).zip(&kept.ends).filter(|(_, ends)| is_listed(ends.0));
        json::write_list(
            out,
            "incidences",
            pairs.map(|(i, &(item, v))| object(pair(item, v), incidences, i, true)),
        )?;
    }
    writeln!(out, "\n}}")
}
