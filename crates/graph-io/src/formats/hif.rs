//! The Hypergraph Interchange Format: JSON, checked against its schema as it is parsed.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};
use std::marker::PhantomData;

use foldhash::{HashMap, HashSet};
use graph_core::Hypergraph;
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::Value;

use crate::Names;
use crate::error::{Fault, Parsed, count, show};
use crate::hyperdraft::HyperDraft;
use crate::numbers::{Shortest, Weights};
use crate::reader::Job;
use crate::vocabulary::Vocabulary;
use crate::writer::Attribute;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct File<'a> {
    network_type: Option<NetworkType>,
    #[serde(rename = "metadata")]
    _metadata: Option<Object<IgnoredAny>>,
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
    #[serde(rename = "attrs")]
    _attrs: Option<Object<IgnoredAny>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Node<'a> {
    #[serde(borrow)]
    node: Id<'a>,
    #[serde(rename = "weight")]
    _weight: Option<f64>,
    #[serde(rename = "attrs")]
    _attrs: Option<Object<IgnoredAny>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edge<'a> {
    #[serde(borrow)]
    edge: Id<'a>,
    weight: Option<f64>,
    #[serde(default)]
    attrs: serde_json::Map<String, Value>,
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

pub(crate) fn read(job: &mut Job<'_>) -> Parsed<HyperDraft> {
    let Object(file): Object<File<'_>> = serde_json::from_str(job.text).map_err(|error| {
        let cause =
            error.to_string().replace(&format!(" at line {} column", error.line()), ", at column");
        Fault::on_line(error.line().max(1), format!("not valid HIF: {cause}"))
    })?;
    let incidences = || file.incidences.iter().map(|incidence| &incidence.0);
    if file.network_type == Some(NetworkType::Directed)
        || incidences().any(|incidence| incidence.direction.is_some())
    {
        job.notes.push("the hypergraph is directed, but direction is ignored: heads and tails are members alike".into());
    }
    if incidences().any(|incidence| incidence.weight.is_some_and(|weight| weight != 1.0)) {
        job.notes.push("ignored the incidences' weights; only hyperedges have weights here".into());
    }
    let ids: Vec<_> = incidences()
        .map(|incidence| &incidence.node)
        .chain(file.nodes.iter().map(|node| &node.0.node))
        .collect();
    let (names, vertices) = name_nodes(&ids, job)?;

    let mut hyperedges = HashMap::default();
    let pairs = incidences().zip(vertices).map(|(incidence, v)| {
        let next = hyperedges.len() as u32;
        (*hyperedges.entry(&incidence.edge).or_insert(next), v)
    });
    let pairs = pairs.collect();
    let weights = weigh(&file.edges, &hyperedges, job)?;
    Ok(HyperDraft {
        weights: Some(weights),
        ..HyperDraft::from_incidences(names, hyperedges.len(), pairs)
    })
}

/// The names, and the vertex of each of `ids`.
fn name_nodes(ids: &[&Id<'_>], job: &mut Job<'_>) -> Parsed<(Names, Vec<u32>)> {
    let as_integer =
        |text: &str| text.parse::<i128>().ok().filter(|integer| integer.to_string() == text);
    let as_strings: HashSet<_> = ids
        .iter()
        .filter_map(|id| if let Id::Text(text) = id { as_integer(text) } else { None })
        .collect();
    let clash =
        ids.iter().find(|id| matches!(id, Id::Integer(integer) if as_strings.contains(integer)));
    if let Some(id) = clash.map(|id| id.text()) {
        job.notes.push(format!(
            "{id} and \"{id}\" are different nodes, so numbers given as strings keep their quotes"
        ));
    }
    let mut vocabulary = Vocabulary::new(job.text);
    let tokens = ids.iter().map(|id| match id {
        Id::Integer(integer @ 0..1_000_000_000_000_000_000) => {
            Ok(vocabulary.integer(*integer as u64))
        }
        Id::Text(text) if clash.is_some() && as_integer(text).is_some() => {
            vocabulary.token(format!("\"{text}\"").into(), "")
        }
        _ => vocabulary.token(id.text(), ""),
    });
    let mut vertices = tokens.collect::<Parsed<Vec<_>>>()?;
    Ok((vocabulary.resolve(&mut vertices[..], true, job.notes)?, vertices))
}

/// Each hyperedge's `weight`, or else the one among its `attrs`, or else 1.
fn weigh(
    edges: &[Object<Edge<'_>>],
    hyperedges: &HashMap<&Id<'_>, u32>,
    job: &mut Job<'_>,
) -> Parsed<Vec<f64>> {
    let options = job.options;
    let numbers = Weights::new(&options.clone().weight_range(options.hyperedge_range()));
    let key = options.weight_column.as_deref().unwrap_or("weight");
    let mut weights = vec![None; hyperedges.len()];
    let mut empty = HashSet::default();
    for Object(edge) in edges {
        let refuse = |reason: String| {
            Fault::of_file(format!("hyperedge {}: {reason}", show(&edge.edge.text())))
        };
        let Some(&e) = hyperedges.get(&edge.edge) else {
            empty.insert(&edge.edge);
            continue;
        };
        let weight = match (edge.weight.filter(|_| key == "weight"), edge.attrs.get(key)) {
            _ if options.unweighted => continue,
            (None, None | Some(Value::Null)) => continue,
            (Some(weight), _) => weight,
            (None, Some(value)) => value.as_f64().ok_or_else(|| {
                refuse(format!("the weight {} is not a number", show(&value.to_string())))
            })?,
        };
        numbers.check(weight, "").map_err(|fault| refuse(fault.into_reason()))?;
        if *weights[e as usize].get_or_insert(weight) != weight {
            return Err(refuse("it is listed twice with different weights".into()));
        }
    }
    if options.weight_column.is_some() && !options.unweighted && weights.iter().all(Option::is_none)
    {
        return Err(Fault::of_file(format!("the hyperedges have no attribute {key:?}")));
    }
    if !empty.is_empty() {
        job.notes.push(format!("{} without vertices dropped", count(empty.len(), "hyperedge")));
    }
    Ok(weights.into_iter().map(|weight| weight.unwrap_or(1.0)).collect())
}

pub(crate) fn write(
    mut out: impl Write,
    hypergraph: &Hypergraph,
    names: &Names,
    attributes: &[Attribute],
) -> io::Result<()> {
    let id = |v: u32| names.integer(v).map_or_else(|| Value::from(names.text(v)), Value::from);
    let nodes = hypergraph.vertices().map(|v| {
        let typed = |attribute: &Attribute| {
            let value = attribute.value(v)?;
            let number = value.parse::<u64>().ok().filter(|_| attribute.is_integer());
            Some((attribute.name.clone(), number.map_or_else(|| Value::from(value), Value::from)))
        };
        match Value::from_iter(attributes.iter().filter_map(typed)) {
            _ if attributes.is_empty() => format!("\"node\": {}", id(v)),
            attrs => format!("\"node\": {}, \"attrs\": {attrs}", id(v)),
        }
    });
    let hyperedges = || hypergraph.hyperedges().enumerate();
    let edges = hyperedges()
        .filter(|_| hypergraph.is_weighted())
        .map(|(e, (_, weight))| format!("\"edge\": {e}, \"weight\": {}", Shortest(weight)));
    let incidences = hyperedges().flat_map(|(e, (members, _))| {
        members.iter().map(move |&v| format!("\"edge\": {e}, \"node\": {}", id(v)))
    });
    write!(out, "{{\n  \"network-type\": \"undirected\"")?;
    write_objects(&mut out, "nodes", nodes)?;
    write_objects(&mut out, "edges", edges)?;
    write_objects(&mut out, "incidences", incidences)?;
    writeln!(out, "\n}}")
}

fn write_objects(
    out: &mut impl Write,
    key: &str,
    objects: impl Iterator<Item = String>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    for (i, fields) in objects.enumerate() {
        write!(out, "{}\n    {{{fields}}}", if i == 0 { "" } else { "," })?;
    }
    write!(out, "\n  ]")
}
