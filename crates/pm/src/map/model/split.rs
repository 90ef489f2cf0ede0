//! The parts of a model as models of their own.

use std::sync::{Arc, OnceLock};

use graph_core::{Partition, Parts};

use super::{Link, Model};

/// A model with a partition of its variables.
pub(crate) struct Split<'a> {
    model: &'a Model,
    part_of: &'a [u32],
    parts: Parts,
    /// Each variable's position in its part.
    position: Vec<u32>,
}

impl<'a> Split<'a> {
    pub(crate) fn new(model: &'a Model, partition: &'a Partition) -> Self {
        let parts = partition.parts();
        let mut position = vec![0; model.variable_count()];
        for members in parts.iter() {
            members.iter().zip(0..).for_each(|(&v, i)| position[v as usize] = i);
        }
        Self { model, part_of: partition.labels(), parts, position }
    }

    pub(crate) fn len(&self) -> usize {
        self.parts.len()
    }

    pub(crate) fn members(&self, part: usize) -> &[u32] {
        &self.parts[part]
    }

    /// The labels of a part's members.
    pub(crate) fn gather(&self, part: usize, labels: &[u32]) -> Vec<u32> {
        self.parts[part].iter().map(|&v| labels[v as usize]).collect()
    }

    /// Writes the labels of a part's members into those of the whole model.
    pub(crate) fn scatter(&self, part: usize, own: &[u32], labels: &mut [u32]) {
        self.parts[part].iter().zip(own).for_each(|(&v, &x)| labels[v as usize] = x);
    }

    /// The model on one part, without the constant. `cut` gets each link that leaves the part,
    /// with its variable and that variable's unary term in the new model.
    pub(crate) fn part(&self, part: usize, mut cut: impl FnMut(u32, Link, &mut [f64])) -> Model {
        let (model, members) = (self.model, &self.parts[part]);
        let mut starts = Vec::with_capacity(members.len() + 1);
        let mut rows = Vec::with_capacity(members.len() + 1);
        let mut unary = Vec::with_capacity(members.iter().map(|&v| model.label_count(v)).sum());
        let mut links = Vec::with_capacity(members.iter().map(|&v| model.links(v).len()).sum());
        starts.push(0);
        rows.push(0);
        for &v in members {
            let start = unary.len();
            model.unary(v).iter().for_each(|&value| unary.push(value));
            for &link in model.links(v) {
                if self.part_of[link.to as usize] as usize == part {
                    links.push(Link { to: self.position[link.to as usize], ..link });
                } else {
                    cut(v, link, &mut unary[start..]);
                }
            }
            starts.push(unary.len() as u32);
            rows.push(links.len() as u32);
        }
        let tables = Arc::clone(&model.tables);
        Model {
            starts,
            unary,
            rows,
            links,
            tables,
            constant: 0.0,
            factors: Arc::clone(&model.factors),
            graph: OnceLock::new(),
        }
    }

    /// The model on one part, with the cut edges left out.
    pub(crate) fn alone(&self, part: usize) -> Model {
        self.part(part, |_, _, _| {})
    }

    /// The model on one part, with all other variables held at `labels`.
    pub(crate) fn given(&self, part: usize, labels: &[u32]) -> Model {
        self.part(part, |v, link, unary| {
            self.model.term(v, link).flipped().add_row(labels[link.to as usize] as usize, unary);
        })
    }
}

impl Model {
    /// The connected components.
    pub(crate) fn components(&self) -> Partition {
        self.components_by(|_, _| true)
    }

    /// The components under those edges whose ends `are_joined`.
    pub(super) fn components_by(&self, are_joined: impl Fn(u32, u32) -> bool) -> Partition {
        let mut component = vec![u32::MAX; self.variable_count()];
        let mut stack = Vec::new();
        for root in self.variables() {
            if component[root as usize] != u32::MAX {
                continue;
            }
            component[root as usize] = root;
            stack.push(root);
            while let Some(v) = stack.pop() {
                for u in self.neighbors(v).filter(|&u| are_joined(v, u)) {
                    if std::mem::replace(&mut component[u as usize], root) == u32::MAX {
                        stack.push(u);
                    }
                }
            }
        }
        Partition::new(component)
    }
}
