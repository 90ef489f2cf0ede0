//! What is written with a network: all that was kept and added, fitted to the format.

use foldhash::{HashMap, HashSet};
use graph_core::Graph;

use crate::error::{count, listed, show};
use crate::kept::Kept;
use crate::records::{Key, Kind, Records};
use crate::{Format, Labels, Names};

/// A network's values, each of which its format can hold under the name that it has here.
pub(crate) struct Annotated<'a> {
    pub(crate) names: &'a Names,
    pub(crate) kept: &'a Kept,
    pub(crate) whole: Records,
    pub(crate) vertices: Records,
    pub(crate) edges: Records,
    pub(crate) incidences: Records,
}

/// An edge to write.
pub(crate) struct Edge {
    pub(crate) ends: (u32, u32),
    pub(crate) weight: Option<f64>,
    /// Its item in [`Annotated::edges`].
    pub(crate) item: u32,
}

/// An item that has no values.
const NO_ITEM: u32 = u32::MAX;

impl<'a> Annotated<'a> {
    /// Fits `kept` and the `added` labels to the format `to`, and tells what that loses.
    pub(crate) fn new(
        to: Format,
        names: &'a Names,
        kept: &'a Kept,
        added: &[(String, Labels)],
        losses: &mut Vec<String>,
    ) -> Self {
        let (mut of_vertices, mut of_edges, of_whole): (Vec<&str>, Vec<&str>, &[&str]) = match to {
            Format::Gml => (
                vec!["id", "label"],
                vec!["source", "target", "directed"],
                &["directed", "multigraph", "node", "edge"],
            ),
            Format::NodeLink => (vec!["id"], vec!["source", "target"], &[]),
            // NetworkX cannot read a multigraph whose edges have a "key".
            Format::Gexf => (vec![], vec!["id", "key"], &[]),
            _ => (vec![], vec![], &[]),
        };
        of_vertices.extend(added.iter().map(|added| &*added.0));
        match to {
            _ if kept.is_unweighted => of_edges.extend(["weight", "Weight", "value", "capacity"]),
            Format::Hif => {}
            _ => of_edges.push("weight"),
        }
        let mut fit = Fit { from: kept.format, to, left_out: Vec::new(), losses };
        let listed_edges = kept.ends.len().max(kept.hyperedge_ids.len());
        let mut vertices = fit.records(&kept.vertices, names.len(), &of_vertices);
        let edges = fit.records(&kept.edges, listed_edges, &of_edges);
        let incidences = fit.records(&kept.incidences, kept.ends.len(), &[]);
        let whole = fit.records(&kept.whole, 1, of_whole);
        let Fit { left_out, .. } = fit;
        if !left_out.is_empty() {
            losses.push(format!(
                "{to} cannot hold the values of {}, so they were left out",
                listed(&left_out)
            ));
        }
        losses
            .extend(kept.dropped.iter().map(|what| format!("the output lacks the input's {what}")));
        for (name, labels) in added {
            add_labels(&mut vertices, name, labels);
        }
        vertices.sort(|v| v);
        Self { names, kept, whole, vertices, edges, incidences }
    }

    /// The file's own edges, unless reading changed them, and else the graph's.
    pub(crate) fn edges<'g>(&'g self, graph: &'g Graph) -> Box<dyn Iterator<Item = Edge> + 'g> {
        let kept = self.kept;
        if kept.is_as_listed {
            return Box::new((0..).zip(&kept.ends).map(|(item, &ends)| {
                let weight = kept.weights.as_ref().map(|weights| weights[item as usize]);
                Edge { ends, weight: weight.filter(|weight| !weight.is_nan()), item }
            }));
        }
        let items = self.first_items();
        Box::new(graph.edges().map(move |(u, v, weight)| {
            let item = items.get(&(u, v)).or(items.get(&(v, u))).copied().unwrap_or(NO_ITEM);
            Edge { ends: (u, v), weight: graph.is_weighted().then_some(weight), item }
        }))
    }

    fn first_items(&self) -> HashMap<(u32, u32), u32> {
        let listed = if self.edges.keys.is_empty() { &[][..] } else { &self.kept.ends };
        listed.iter().enumerate().rev().map(|(item, &ends)| (ends, item as u32)).collect()
    }

    /// Whether some edges will have a weight.
    pub(crate) fn is_weighted(&self, graph: &Graph) -> bool {
        if self.kept.is_as_listed { self.kept.weights.is_some() } else { graph.is_weighted() }
    }

    /// Whether two edges will have the same ends.
    pub(crate) fn has_repeats(&self, graph: &Graph) -> bool {
        self.kept.is_as_listed && self.kept.ends.len() > graph.edge_count()
    }

    /// Tells of the listed edges whose values will not be written.
    pub(crate) fn note_merged(&self, graph: &Graph, losses: &mut Vec<String>) {
        if self.kept.is_as_listed || self.edges.keys.is_empty() {
            return;
        }
        let written: HashSet<_> = self.edges(graph).map(|edge| edge.item).collect();
        let items = 0..self.kept.ends.len() as u32;
        let lost =
            items.filter(|item| !written.contains(item) && self.edges.of(*item).next().is_some());
        match lost.count() {
            0 => {}
            lost => losses.push(format!(
                "the attributes of {} were left out",
                count(lost, "merged or dropped edge")
            )),
        }
    }

    /// Every text that will be written.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        let all = [&self.whole, &self.vertices, &self.edges].into_iter();
        let of_records = all.flat_map(|records| {
            let keys = records
                .keys
                .iter()
                .flat_map(|key| [&*key.name, key.default.as_deref().unwrap_or("")]);
            keys.chain(records.all().map(|value| value.2))
        });
        of_records.chain(self.names.texts().iter().map(|name| &**name))
    }
}

fn add_labels(vertices: &mut Records, name: &str, labels: &Labels) {
    let classes = labels.classes();
    // GraphML and GML have integers of 32 bits.
    let largest = classes.len().checked_sub(1).map(|last| classes.integer(last as u32));
    let is_integer =
        largest.is_none_or(|largest| largest.is_some_and(|n| i32::try_from(n).is_ok()));
    let key = vertices.key(name, if is_integer { Kind::Integer } else { Kind::Text }, false);
    for (v, class) in (0..).zip(labels.labels()) {
        class.iter().for_each(|&class| vertices.push(v, key, &classes.name(class)));
    }
}

/// The attributes, for a message, that a format without any would lose. Ids and copies of the names
/// are not worth one.
pub(crate) fn worth_telling(kept: &Kept, names: &Names) -> Vec<String> {
    let mut differs = vec![false; kept.vertices.keys.len()];
    for (v, key, text) in kept.vertices.all() {
        differs[key as usize] |= text != names.name(v);
    }
    let of_vertices = kept
        .vertices
        .keys
        .iter()
        .zip(differs)
        .filter(|(key, differs)| *differs || key.default.is_some());
    let others =
        [&kept.edges, &kept.incidences, &kept.whole].into_iter().flat_map(|records| &records.keys);
    let keys = of_vertices.map(|(key, _)| key).chain(others);
    let mut seen = HashSet::default();
    keys.filter(|key| !(key.is_own && key.name == "id") && seen.insert(&key.name))
        .map(|key| show(&key.name))
        .collect()
}

struct Fit<'a> {
    from: Option<Format>,
    to: Format,
    /// The attributes that lose values.
    left_out: Vec<String>,
    losses: &'a mut Vec<String>,
}

impl Fit<'_> {
    fn is_native(&self) -> bool {
        self.from == Some(self.to)
    }

    fn is_json(format: Option<Format>) -> bool {
        matches!(format, Some(Format::Hif | Format::NodeLink))
    }

    fn leave_out(&mut self, name: &str) {
        let name = show(name);
        if self.left_out.len() < 100 && !self.left_out.contains(&name) {
            self.left_out.push(name);
        }
    }

    /// The values of so many `items`, with no `reserved` name.
    fn records(&mut self, source: &Records, items: usize, reserved: &[&str]) -> Records {
        let (mut fitted, mut renamed) = (Records::default(), HashMap::default());
        let reals: HashSet<_> =
            source.keys.iter().filter(|key| key.kind == Kind::Real).map(|key| &key.name).collect();
        let is_xml = matches!(self.to, Format::GraphMl | Format::Gexf);
        let mut keys = Vec::new();
        for key in &source.keys {
            let Some(mut new) = self.key(key) else {
                keys.push(None);
                continue;
            };
            if is_xml && new.kind == Kind::Integer && reals.contains(&key.name) {
                new.kind = Kind::Real;
            }
            if !new.is_own {
                let name = || self.free_name(key, source, &fitted, reserved);
                new.name.clone_from(renamed.entry((&key.name, key.is_own)).or_insert_with(name));
            }
            keys.push(Some(fitted.adopt(new)));
        }
        // The last item to have had a value under each name, which stands for its first key.
        let mut firsts = HashMap::default();
        let first_keys: Vec<usize> = (fitted.keys.iter().enumerate())
            .map(|(i, key)| *firsts.entry((key.name.clone(), key.is_own)).or_insert(i))
            .collect();
        let mut last_items = vec![NO_ITEM; fitted.keys.len()];
        let defaults: Vec<_> = (0..)
            .zip(&mut fitted.keys)
            .filter(|_| !is_xml)
            .filter_map(|(i, key)| Some((i, key.default.take()?)))
            .collect();
        for item in 0..if source.keys.is_empty() { 0 } else { items as u32 } {
            let given = source
                .of(item)
                .filter_map(|(key, _, text)| Some((keys[key as usize]?, text, false)));
            for (key, text, is_default) in
                given.chain(defaults.iter().map(|(key, text)| (*key, &**text, true)))
            {
                let again =
                    std::mem::replace(&mut last_items[first_keys[key as usize]], item) == item;
                let Key { name, kind, .. } = &fitted.keys[key as usize];
                let is_infinite = *kind == Kind::Real && text.ends_with(['N', 'F']);
                if again && is_default {
                    continue;
                }
                if again && !self.is_native() || is_infinite && Self::is_json(Some(self.to)) {
                    self.leave_out(name);
                } else {
                    fitted.push(item, key, text);
                }
            }
        }
        fitted
    }

    /// The key as the format has it, if it can.
    fn key(&mut self, key: &Key) -> Option<Key> {
        let same_syntax =
            self.is_native() || Self::is_json(self.from) && Self::is_json(Some(self.to));
        let is_id = key.is_own && key.name == "id";
        if key.kind == Kind::Nested && !same_syntax {
            if !is_id {
                self.leave_out(&key.name);
            }
            return None;
        }
        if key.kind == Kind::Boolean && self.to == Format::Gml {
            self.losses.push(format!(
                "gml has no booleans, so those of {} became 1 and 0",
                show(&key.name)
            ));
        }
        let keeps_id = is_id && (same_syntax || self.to == Format::Gexf);
        let declaration = if self.is_native() { key.declaration.clone() } else { String::new() };
        Some(Key {
            is_own: key.is_own && (self.is_native() || keeps_id),
            declaration,
            ..key.clone()
        })
    }

    /// The key's name, or the nearest that the format allows and no other key has.
    fn free_name(
        &mut self,
        key: &Key,
        source: &Records,
        fitted: &Records,
        reserved: &[&str],
    ) -> String {
        let mut stem = key.name.clone();
        if self.to == Format::Gml && !self.is_native() {
            stem = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
                stem.insert(0, 'x');
            }
        }
        let is_taken = |name: &String| {
            reserved.contains(&&**name)
                || !self.is_native() && fitted.has(name)
                || *name != key.name && source.has(name)
        };
        let others = (1..).map(|i| format!("{stem}_{i}"));
        let name =
            [stem.clone()].into_iter().chain(others).find(|name| !is_taken(name)).unwrap_or(stem);
        if name != key.name && !(key.is_own && key.name == "id") {
            self.losses.push(format!(
                "the attribute {} was written as {}",
                show(&key.name),
                show(&name)
            ));
        }
        name
    }
}
