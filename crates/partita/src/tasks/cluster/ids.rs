//! The labels that communities take over from a warm start or from fixed vertices.

use graph_io::{Labels, Names};

/// Labels as the ids that `pm` hands on, and back.
pub(super) enum Ids {
    /// Every label is a whole number, and its own id.
    Numbers { first_free: u32 },
    /// An id is a position here.
    Texts(Names),
}

impl Ids {
    /// For the classes of all of `labellings`.
    pub(super) fn of<'a>(labellings: impl Iterator<Item = &'a Labels>) -> Self {
        let all = Names::new(
            labellings.flat_map(|labels| labels.classes().iter().chain(labels.ignored().iter())),
        );
        // Half of the range leaves room for new communities.
        let small = |&id: &u64| i32::try_from(id).is_ok().then_some(id as u32 + 1);
        let numbers = if all.is_empty() { Some(Vec::new()) } else { all.to_integers() };
        match numbers.and_then(|all| all.iter().try_fold(0, |most, id| Some(small(id)?.max(most))))
        {
            Some(first_free) => Self::Numbers { first_free },
            None => Self::Texts(all),
        }
    }

    /// The ids that were `found`, with the new ones moved past the labels of vertices that have gone.
    /// `largest` is the largest id that was handed on.
    pub(super) fn settle(&self, found: &[u32], largest: Option<u32>) -> Vec<u32> {
        let first_free = match self {
            Self::Numbers { first_free } => *first_free,
            Self::Texts(all) => all.len() as u32,
        };
        let first_new = largest.map_or(0, |id| id + 1);
        found
            .iter()
            .map(|&id| id.checked_sub(first_new).map_or(id, |new| first_free + new))
            .collect()
    }

    /// The id of each vertex's label.
    pub(super) fn number(&self, labels: &Labels) -> Vec<Option<u32>> {
        let id = |name: std::borrow::Cow<str>| match self {
            Self::Numbers { .. } => name.parse().ok(),
            Self::Texts(all) => all.find(&name),
        };
        let ids: Vec<_> = labels.classes().iter().map(id).collect();
        labels.labels().iter().map(|&class| ids[class? as usize]).collect()
    }

    /// The labels that `ids` stand for, and the position of each among them. A new community gets
    /// the first whole number above all labels that are such.
    pub(super) fn name(&self, ids: &[u32]) -> (Names, Vec<u32>) {
        let texts: Vec<String> = match self {
            Self::Numbers { .. } => ids.iter().map(u32::to_string).collect(),
            Self::Texts(all) => {
                let largest = all.iter().filter_map(|label| label.parse::<u64>().ok()).max();
                let mut unused =
                    (largest.map_or(0, |id| u128::from(id) + 1)..).map(|n| n.to_string());
                let text = |&id: &u32| {
                    if (id as usize) < all.len() {
                        Some(all.name(id).into())
                    } else {
                        unused.next()
                    }
                };
                ids.iter().filter_map(text).collect()
            }
        };
        let names = Names::new(&texts);
        let positions = texts.iter().filter_map(|text| names.find(text)).collect();
        (names, positions)
    }
}
