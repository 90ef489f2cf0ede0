//! The labels that communities take over from a warm start or from fixed vertices.

use graph_io::{Labels, Names};

/// Labels as the ids that `pm` hands on, and back.
pub(super) enum Ids {
    /// Every label is a whole number, and its own id.
    Numbers,
    /// An id is a position here.
    Texts(Names),
}

impl Ids {
    /// For the classes of all of `labellings`.
    pub(super) fn of<'a>(labellings: impl Iterator<Item = &'a Labels>) -> Self {
        let all = Names::new(labellings.flat_map(|labels| labels.classes().iter()));
        // Half of the range leaves room for new communities.
        let are_small = |numbers: Vec<u64>| numbers.iter().all(|&id| i32::try_from(id).is_ok());
        if all.is_empty() || all.to_integers().is_some_and(are_small) {
            Self::Numbers
        } else {
            Self::Texts(all)
        }
    }

    /// The id of each vertex's label.
    pub(super) fn number(&self, labels: &Labels) -> Vec<Option<u32>> {
        let id = |name: std::borrow::Cow<str>| match self {
            Self::Numbers => name.parse().ok(),
            Self::Texts(all) => all.find(&name),
        };
        let ids: Vec<_> = labels.classes().iter().map(id).collect();
        labels.labels().iter().map(|&class| ids[class? as usize]).collect()
    }

    /// The labels that `ids` stand for, and the position of each among them. A new community gets
    /// the first whole number that is no label.
    pub(super) fn name(&self, ids: &[u32]) -> (Names, Vec<u32>) {
        let texts: Vec<String> = match self {
            Self::Numbers => ids.iter().map(u32::to_string).collect(),
            Self::Texts(all) => {
                let mut unused = (0u64..).map(|n| n.to_string()).filter(|n| all.find(n).is_none());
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
