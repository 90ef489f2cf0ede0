//! Labels of vertices, as files hold them.

use graph_core::Partition;

use crate::error::{count, show};
use crate::{Error, Names};

/// A class for some or all vertices.
#[derive(Debug, Clone)]
pub struct Labels {
    file: String,
    labels: Vec<Option<u32>>,
    classes: Names,
    first_unlabeled: Option<String>,
    notes: Vec<String>,
    ignored: Names,
}

impl Labels {
    /// The classes of `vertices`, which came from `file`.
    #[doc(hidden)]
    pub fn new(
        file: String,
        labels: Vec<Option<u32>>,
        classes: Names,
        vertices: &Names,
        notes: Vec<String>,
    ) -> Self {
        let first_unlabeled =
            labels.iter().position(Option::is_none).map(|v| show(&vertices.name(v as u32)));
        Self { file, labels, classes, first_unlabeled, notes, ignored: Names::numbered(0, 0) }
    }

    /// The same, with the labels of vertices that the network lacks.
    #[doc(hidden)]
    #[must_use]
    pub fn with_ignored(self, ignored: Names) -> Self {
        Self { ignored, ..self }
    }

    /// Those labels. Shared by the Partita crates, and not part of the stable API.
    #[doc(hidden)]
    pub fn ignored(&self) -> &Names {
        &self.ignored
    }

    /// Each vertex's class, as an index into [`classes`](Self::classes).
    pub fn labels(&self) -> &[Option<u32>] {
        &self.labels
    }

    /// The classes' names.
    pub fn classes(&self) -> &Names {
        &self.classes
    }

    /// What was assumed or dropped, in sentences for people.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The partition into classes. It is an error if a vertex has no label.
    pub fn to_partition(&self) -> Result<Partition, Error> {
        if let Some(name) = &self.first_unlabeled {
            let missing =
                count(self.labels.iter().filter(|label| label.is_none()).count(), "vertex");
            let reason = format!(
                "every vertex needs a label, but there is none for {missing}, such as {name}"
            );
            return Err(Error::Parse { file: self.file.clone(), line: None, reason });
        }
        Ok(Partition::new(self.labels.iter().flatten().copied().collect()))
    }
}

impl From<&Partition> for Labels {
    /// The parts become classes named 0, 1, 2 and so on.
    fn from(partition: &Partition) -> Self {
        Self {
            file: String::new(),
            labels: partition.labels().iter().copied().map(Some).collect(),
            classes: Names::numbered(0, partition.part_count()),
            first_unlabeled: None,
            notes: Vec::new(),
            ignored: Names::numbered(0, 0),
        }
    }
}
