//! What GraphML, GML, GEXF and node-link JSON share: declared vertices and edges with attributes,
//! among which are the names and the weights.

use foldhash::{HashMap, HashSet};

use super::declared::{Declared, name_vertices};
use crate::draft::{Direction, Draft, MixedEdges};
use crate::error::{Fault, Parsed, count, fault, listed, show};
use crate::input::Input;
use crate::kept::{Kept, counts};
use crate::numbers::{Weights, fits_f64, is_missing, is_number};
use crate::records::{Kind, Records};
use crate::table::headings;
use crate::{Format, Names, warnings};

/// A graph as its parser finds it. The items of `kept` are positions in the file.
pub(super) struct Document<'a> {
    pub(super) kept: Kept,
    /// The direction of the edges that state none.
    pub(super) directed: bool,
    positions: HashMap<String, u32>,
    nodes: Vec<Declared<'a>>,
    declared: Vec<bool>,
    /// Where each edge stands, and its own direction.
    edges: Vec<(&'a str, Option<bool>)>,
}

/// The attributes that a format's tools use, each list in order of precedence.
pub(super) struct Usual<'a> {
    pub(super) names: &'a [&'a str],
    pub(super) weights: &'a [&'a str],
}

impl<'a> Document<'a> {
    pub(super) fn new(format: Format) -> Self {
        Self {
            kept: Kept { format: Some(format), is_as_listed: true, ..Kept::default() },
            directed: false,
            positions: HashMap::default(),
            nodes: Vec::new(),
            declared: Vec::new(),
            edges: Vec::new(),
        }
    }

    fn position(&mut self, id: &str, at: &'a str) -> u32 {
        if let Some(&position) = self.positions.get(id) {
            return position;
        }
        self.positions.insert(id.into(), self.nodes.len() as u32);
        self.nodes.push(Declared { id: id.to_owned().into(), label: None, at });
        self.declared.push(false);
        self.nodes.len() as u32 - 1
    }

    /// Declares a vertex, and returns its item.
    pub(super) fn vertex(&mut self, id: &str, at: &'a str) -> Parsed<u32> {
        let position = self.position(id, at);
        if std::mem::replace(&mut self.declared[position as usize], true) {
            return Err(fault(at, format!("the id {} is declared twice", show(id))));
        }
        self.nodes[position as usize].at = at;
        Ok(position)
    }

    /// Adds an edge between two ids, and returns its item.
    pub(super) fn edge(
        &mut self,
        [source, target]: [&str; 2],
        directed: Option<bool>,
        at: &'a str,
    ) -> u32 {
        let ends = (self.position(source, at), self.position(target, at));
        self.kept.ends.push(ends);
        self.edges.push((at, directed));
        self.edges.len() as u32 - 1
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = &str> + Clone {
        self.nodes.iter().map(|node| &*node.id)
    }

    /// The first vertex that only an edge names.
    pub(super) fn undeclared(&self) -> Option<&Declared<'a>> {
        self.declared.iter().position(|declared| !declared).map(|first| &self.nodes[first])
    }

    pub(super) fn finish(mut self, usual: Usual<'_>, input: &mut Input<'_>) -> Parsed<Draft> {
        if let Some(first) = self.undeclared() {
            let missing = self.declared.iter().filter(|declared| !**declared).count();
            input.notes.push(format!(
                "{} named only by edges added, such as {}",
                count(missing, "vertex"),
                show(&first.id)
            ));
        }
        self.kept.edges.sort(|edge| edge);
        let weights = self.weigh(usual.weights, input)?;
        let (names, vertices) = self.name(usual.names, input)?;
        let mut edges = MixedEdges::default();
        for (i, (u, v)) in self.kept.ends.iter_mut().enumerate() {
            (*u, *v) = (vertices[*u as usize], vertices[*v as usize]);
            let weight =
                weights.as_ref().map(|weights| weights[i]).filter(|weight| !weight.is_nan());
            edges.push((*u, *v), weight, self.edges[i].1.unwrap_or(self.directed));
        }
        let mut draft = edges.into_draft(names, |v| v, input.notes);
        if self.directed && draft.edges.is_empty() {
            draft.direction = Direction::Directed;
        }
        self.kept.is_as_listed = draft.edges.len() == self.edges.len();
        self.kept.vertices.sort(|position| vertices[position as usize]);
        Ok(Draft { kept: Kept { weights, ..self.kept }, ..draft })
    }

    /// The names, and the vertex at each position.
    fn name(&mut self, usual: &[&str], input: &mut Input<'_>) -> Parsed<(Names, Vec<u32>)> {
        let (records, given) = (&mut self.kept.vertices, input.options.name_attribute.as_deref());
        let key = match given {
            Some(given) => naming_key(records, given)?,
            None => usual.iter().find_map(|name| records.find(name)).map(String::from),
        };
        if let Some(key) = &key {
            for (node, label) in self.nodes.iter_mut().zip(records.column(key, self.declared.len()))
            {
                node.label = label.map(|label| label.to_owned().into());
            }
        }
        let (names, vertices) =
            name_vertices(input.text, &self.nodes, given.is_some(), input.notes)?;
        let are_names = |values: &[Option<&str>]| {
            values
                .iter()
                .zip(&vertices)
                .all(|(value, &v)| value.is_none_or(|value| value == names.name(v)))
        };
        let ids: Vec<_> = self.nodes.iter().map(|node| &*node.id).collect();
        if !counts(ids.iter().copied())
            && !are_names(&ids.iter().copied().map(Some).collect::<Vec<_>>())
        {
            let name =
                (0..).map(|i| "original_".repeat(i + 1) + "id").find(|name| !records.has(name));
            let key = records.key(&name.unwrap_or_default(), Kind::Text, false);
            (0..).zip(&ids).for_each(|(position, id)| records.push(position, key, id));
        }
        // These formats get a label again when they are written.
        if matches!(self.kept.format, Some(Format::Gml | Format::Gexf))
            && are_names(&records.column("label", ids.len()))
        {
            self.kept.has_remarks |= records.has_twice("label");
            *records = records.without("label");
        }
        let mut others = ["name", "label"].into_iter().filter_map(|name| records.find(name));
        if let Some(other) = others.find(|other| {
            key.is_none() && given.is_none() && !are_names(&records.column(other, ids.len()))
        }) {
            input.notes.push(format!(
                "the ids are the names (`name_attribute={other}` takes them from that attribute)"
            ));
        }
        Ok((names, vertices))
    }

    /// The edges' weights, with NaN where there is none.
    fn weigh(&mut self, usual: &[&str], input: &mut Input<'_>) -> Parsed<Option<Vec<f64>>> {
        let (options, records) = (input.options, &self.kept.edges);
        if options.unweighted {
            self.kept.is_unweighted = true;
            return Ok(None);
        }
        let values = |name: &str| records.column(name, self.edges.len());
        let has_values = |name: &&str| values(name).iter().any(Option::is_some);
        let are_numbers = |name: &&str| values(name).iter().flatten().all(|value| is_number(value));
        let key = match options.weight_column.as_deref() {
            Some(given) => Some(records.find(given).ok_or_else(|| {
                Fault::of_file(format!("the edges have no attribute {given:?}{}", only(records)))
            })?),
            None => (usual.iter().filter_map(|name| records.find(name)).filter(has_values))
                .find(|name| name.eq_ignore_ascii_case("weight") || are_numbers(name)),
        };
        let (mut numbers, mut weights) = (Weights::new(options), None);
        if let Some(key) = key {
            let listed = values(key).into_iter().zip(&self.edges).map(|(value, &(at, _))| {
                self.kept.has_remarks |= value.is_some_and(|value| !fits_f64(value));
                match (value.map(str::trim), options.missing_weight) {
                    (value, Some(missing)) if value.is_none_or(is_missing) => {
                        numbers.check(missing, at)
                    }
                    (None, _) => Ok(f64::NAN),
                    (Some(value), _) => numbers.parse(value, at),
                }
            });
            weights = Some(listed.collect::<Parsed<Vec<_>>>()?);
            numbers.finish(false, input.notes)?;
            if options.weight_column.is_none() && !key.eq_ignore_ascii_case("weight") {
                input.notes.push(format!(
                    "the edges' {} was read as the weight (`unweighted=true` ignores it)",
                    show(key)
                ));
            }
        }
        if options.weight_column.is_none() {
            warn_of_numbers(records, weights.as_deref(), input.notes);
        }
        if key == Some("weight") {
            self.kept.has_remarks |= records.has_twice("weight");
            self.kept.edges = records.without("weight");
        }
        Ok(weights)
    }
}

/// The attribute that the option `name_attribute` gives, or none for the ids.
pub(super) fn naming_key(vertices: &Records, given: &str) -> Parsed<Option<String>> {
    let is_attribute = |name: &&str| {
        vertices.keys.iter().any(|key| key.name == *name && !(key.is_own && key.name == "id"))
    };
    match vertices.find(given).filter(is_attribute) {
        None if given != "id" => Err(Fault::of_file(format!(
            "`name_attribute`: the vertices have no attribute {given:?}{}",
            only(vertices)
        ))),
        found => Ok(found.map(String::from)),
    }
}

/// The end of a message that lists the attributes.
fn only(records: &Records) -> String {
    let names: Vec<_> = records.keys.iter().map(|key| show(&key.name)).collect();
    if names.is_empty() { String::new() } else { format!(", only {}", listed(&names)) }
}

/// Warns of the attributes of edges that hold numbers other than the `weights`. Where there are
/// weights, only those are worth it whose names say that they are too.
pub(super) fn warn_of_numbers(edges: &Records, weights: Option<&[f64]>, notes: &mut Vec<String>) {
    let (mut differs, mut worded) = (vec![false; edges.keys.len()], HashSet::default());
    for (edge, key, value) in edges.all() {
        if is_number(value) {
            differs[key as usize] |=
                weights.is_none_or(|weights| value.parse() != Ok(weights[edge as usize]));
        } else if !is_missing(value) {
            worded.insert(&edges.keys[key as usize].name);
        }
    }
    let could_be = |name: &str| match weights {
        Some(_) => name != "weight" && headings::is_weight_like(name),
        None => headings::could_be_weight(name),
    };
    let keys =
        edges.keys.iter().zip(differs).filter(|(key, differs)| *differs && could_be(&key.name));
    let those: Vec<_> = (keys.filter(|(key, _)| worded.insert(&key.name)))
        .map(|(key, _)| format!("the attribute {}", show(&key.name)))
        .collect();
    if !those.is_empty() {
        notes.push(warnings::ignored_weights(&those));
    }
}
