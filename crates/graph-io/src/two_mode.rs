//! Two-mode networks, such as of people and events, as a bipartite graph or as a hypergraph.

use crate::draft::Draft;
use crate::error::count;
use crate::hyperdraft::HyperDraft;
use crate::{Names, Reader, warnings};

impl Draft {
    /// Takes the edges to run from one mode to the other.
    pub(crate) fn find_modes(&mut self) {
        let mut modes = vec![[false; 2]; self.names.len()];
        for &(u, v) in &self.edges {
            modes[u as usize][0] = true;
            modes[v as usize][1] = true;
        }
        self.modes = Some(modes);
    }

    /// The graph with the vertices of both modes, which are renamed if they share a name.
    pub(crate) fn into_bipartite(mut self, notes: &mut Vec<String>) -> Self {
        let Some(modes) = self.modes.take() else { return self };
        let [rows, columns] = [0, 1].map(|mode| modes.iter().filter(|of| of[mode]).count());
        notes.push(format!(
            "this network has two modes, of {rows} and {}, and was read as a bipartite graph (`format=incidence` makes the second hyperedges)",
            count(columns, "vertex")
        ));
        if !self.counts_apart && !modes.contains(&[true; 2]) {
            return self;
        }
        notes.push("each mode has its own ids, so names start with L or R".into());
        let both = |v: usize| ['L', 'R'].map(|side| format!("{side}{}", self.names.name(v as u32)));
        let used = |v: usize| {
            both(v).into_iter().zip(modes[v]).filter_map(|(name, used)| used.then_some(name))
        };
        let names = Names::new((0..modes.len()).flat_map(used));
        let ids: Vec<_> = (0..modes.len())
            .map(|v| both(v).map(|name| names.find(&name).unwrap_or_default()))
            .collect();
        for (u, v) in &mut self.edges {
            (*u, *v) = (ids[*u as usize][0], ids[*v as usize][1]);
        }
        Self { names, ..self }
    }

    /// The hypergraph in which each of the second mode joins its neighbours in the first.
    pub(crate) fn into_hyperedges(self, options: &Reader, notes: &mut Vec<String>) -> HyperDraft {
        let modes = self.modes.unwrap_or_default();
        let mut pairs = self.edges;
        for (u, v) in &mut pairs {
            (*v, *u) =
                if modes[*u as usize][0] && modes[*v as usize][1] { (*u, *v) } else { (*v, *u) };
        }
        pairs.sort_unstable();
        pairs.dedup();
        let rows: Vec<_> = (0..modes.len() as u32).filter(|&v| modes[v as usize][0]).collect();
        let mut columns: Vec<_> = pairs.iter().map(|pair| pair.0).collect();
        columns.dedup();
        for (e, v) in &mut pairs {
            *e = columns.partition_point(|column| column < e) as u32;
            *v = rows.partition_point(|row| row < v) as u32;
        }
        notes.push(format!(
            "this network has two modes: the first has {}, and the second became {}",
            count(rows.len(), "vertex"),
            count(columns.len(), "hyperedge")
        ));
        let empty = modes.iter().filter(|of| of[1]).count() - columns.len();
        if empty > 0 {
            notes.push(format!("{} without vertices dropped", count(empty, "hyperedge")));
        }
        if !options.unweighted && self.weights.iter().flatten().any(|&weight| weight != 1.0) {
            notes.push(warnings::ignored_entries("the entries other than 1"));
        }
        let names = Names::new(rows.iter().map(|&v| self.names.name(v)));
        HyperDraft::from_incidences(names, columns.len(), pairs)
            .with_ids(columns.iter().map(|&e| self.names.name(e)))
    }
}
