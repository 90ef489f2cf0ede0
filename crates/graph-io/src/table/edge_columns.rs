//! Taking the edges of a table from typed columns, with no text between. Each thread takes some
//! groups of rows.

use super::edge_plan::{Plan, WeightSource};
use super::layout::Table;
use super::stretches::{self, Stretch};
use crate::Reader;
use crate::cell::Cell;
use crate::container::parquet::Parquet;
use crate::draft::Draft;
use crate::error::{Fault, Parsed};
use crate::input::Input;
use crate::numbers::Shortest;

/// Ids below this many times the number of rows need no hashing, as in the text of such a table.
const IDS_PER_ROW: usize = 12;
/// The largest integer that is a plain name.
const LARGEST_PLAIN: u64 = 9_999_999_999_999_999_999;

pub(super) fn parse(
    file: &Parquet,
    table: &Table<'_>,
    plan: &Plan,
    input: &mut Input<'_>,
) -> Parsed<Draft> {
    let (groups, options) = (file.groups(), input.options);
    let each = groups.len().div_ceil(stretches::how_many(groups.len()));
    let rooms: Vec<usize> = groups.chunks(each).map(|sizes| sizes.iter().sum()).collect();
    let bound = rooms.iter().sum::<usize>().saturating_mul(IDS_PER_ROW);
    let draft = stretches::collect((table, plan), &rooms, bound, input, |i, stretch| {
        let above: usize = rooms[..i].iter().sum();
        for (group, &rows) in groups.iter().enumerate().skip(i * each).take(each) {
            stretch.add_group(
                Group { file, group, rows, above: above + stretch.filled },
                plan,
                options,
            )?;
        }
        Ok(true)
    });
    Ok(draft?.unwrap_or_default())
}

#[derive(Clone, Copy)]
pub(super) struct Group<'f> {
    pub(super) file: &'f Parquet,
    pub(super) group: usize,
    pub(super) rows: usize,
    /// The rows in earlier groups.
    pub(super) above: usize,
}

impl Group<'_> {
    fn scan(
        self,
        column: usize,
        mut visit: impl FnMut(usize, Cell<'_>) -> Parsed<()>,
    ) -> Parsed<()> {
        self.file.scan(self.group, column, self.rows, |row, cell| {
            visit(row, cell).map_err(|fault| {
                Fault::of_file(format!("row {}: {}", self.above + row + 1, fault.into_reason()))
            })
        })
    }
}

impl Stretch<'_, '_> {
    pub(super) fn add_group(
        &mut self,
        group: Group<'_>,
        plan: &Plan,
        options: &Reader,
    ) -> Parsed<()> {
        if let WeightSource::Attribute(_) = plan.weight {
            return Err(Fault::of_file(
                "a column has dictionaries; name the weights' own with `weight_column`, or pass `unweighted=true`",
            ));
        }
        let first = self.filled;
        for (is_target, column) in [false, true].into_iter().zip(plan.ends) {
            let (edges, vocabulary) = (&mut self.edges[first..], &mut self.vocabulary);
            group.scan(column, |row, cell| {
                let token = match cell {
                    Cell::Integer(integer @ ..=LARGEST_PLAIN) => vocabulary.integer(integer),
                    Cell::Integer(integer) => vocabulary.token(integer.to_string(), "")?,
                    Cell::Number(number) => vocabulary.token(Shortest(number).to_string(), "")?,
                    Cell::Text(text) | Cell::Quoted(text) => vocabulary.token(text, "")?,
                    Cell::Empty => vocabulary.token("", "")?,
                };
                *(if is_target { &mut edges[row].1 } else { &mut edges[row].0 }) = token;
                Ok(())
            })?;
        }
        if let WeightSource::Column(column) = plan.weight {
            group.scan(column, |row, cell| {
                self.weights[first + row] = match cell {
                    Cell::Integer(integer) => self.numbers.check(integer as f64, ""),
                    Cell::Number(number) => self.numbers.check(number, ""),
                    Cell::Text(text) | Cell::Quoted(text) => {
                        self.weight(Some(text), "", plan, options)
                    }
                    Cell::Empty => self.weight(None, "", plan, options),
                }?;
                Ok(())
            })?;
        }
        if let Some(column) = plan.kind {
            group.scan(column, |_, cell| {
                self.direct(if let Cell::Text(word) = cell { word } else { "" }, "")
            })?;
        }
        self.filled += group.rows;
        Ok(())
    }
}
