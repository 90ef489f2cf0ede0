//! What the columns of a table in memory mean, decided as for a file.

use super::edge_plan::{self, Plan, WeightSource};
use super::{edges, incidence};
use crate::error::Parsed;
use crate::input::Input;
use crate::{Error, Format, Reader, TableWriter};

/// The columns of a table that matter, by their positions from 0.
#[derive(Debug)]
pub struct Columns {
    /// Whether the rows pair a vertex with a hyperedge, and are not edges.
    pub is_incidence: bool,
    /// Whether the headings say so.
    pub is_evident: bool,
    /// The source and the target, or the vertex and the hyperedge.
    pub ends: [usize; 2],
    /// The weight.
    pub weight: Option<usize>,
    /// The column that says `Directed` or `Undirected`.
    pub kind: Option<usize>,
    /// What was assumed or dropped.
    pub notes: Vec<String>,
}

impl Columns {
    /// Decides from `rows`: the headings, and then the table's first rows. Without a format or
    /// telling headings, the table has incidences only if `prefer_incidence`.
    pub fn of(
        rows: &[Vec<String>],
        options: &Reader,
        prefer_incidence: bool,
    ) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let mut table = TableWriter::new(&mut bytes, false);
        // Writing to a `Vec` cannot fail.
        let _ = rows.iter().try_for_each(|row| table.header(row));
        let options = options.clone().separator('\t').header(true).comments(false);
        let (text, mut notes) = (String::from_utf8_lossy(&bytes), Vec::new());
        let input = &mut Input { text: &text, options: &options, notes: &mut notes };
        Self::decide(input, prefer_incidence).map_err(|fault| Error::Parse {
            file: "the table".into(),
            line: None,
            reason: fault.into_reason(),
        })
    }

    fn decide(input: &mut Input<'_>, prefer_incidence: bool) -> Parsed<Self> {
        let (of_incidences, of_edges) = (incidence::has_header(input), edges::is_evident(input));
        let is_incidence = match input.options.format {
            Some(format) => format == Format::Incidence,
            None => of_incidences || (prefer_incidence && !of_edges),
        };
        let (ends, weight, kind) = if is_incidence {
            let (ends, weight) = incidence::find_columns(&incidence::lay_out(input)?, input)?;
            (ends, weight, None)
        } else {
            match Plan::new(&edge_plan::lay_out(input)?, input)? {
                Plan { ends, weight: WeightSource::Column(column), kind, .. } => {
                    (ends, Some(column), kind)
                }
                Plan { ends, kind, .. } => (ends, None, kind),
            }
        };
        let is_evident = of_incidences || of_edges;
        Ok(Self {
            is_incidence,
            is_evident,
            ends,
            weight,
            kind,
            notes: std::mem::take(input.notes),
        })
    }
}
