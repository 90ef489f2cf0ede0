//! The smaller model that a coloring gives, and the way back.

use graph_core::Partition;

use super::Model;
use super::colors::Colors;
use super::model::Columns;
use super::mps::number::Numbers;
use super::wide::Wide;
use crate::Error;

/// A sum this small beside its terms is 0, as 0.1 + 0.2 − 0.3 is.
const CANCELLED: f64 = 1e-14;

/// A reduced model, for solving elsewhere. [`Optimizer::reduce`](super::Optimizer::reduce) makes it.
///
/// Its row `I` is the average of the rows of color `I`, and its column `J` is the sum of the
/// columns of color `J`.
#[derive(Debug, Clone, PartialEq)]
pub struct Reduction {
    model: Model,
    pub(super) colors: Colors,
    pub(super) max_error: f64,
}

/// A sum, with the size of its terms, which sets the scale of its rounding error.
#[derive(Debug, Clone, Copy, Default)]
struct Total {
    sum: f64,
    size: f64,
}

impl Total {
    fn add(&mut self, term: f64) {
        self.sum += term;
        self.size += term.abs();
    }
}

fn settle(total: Total) -> f64 {
    if total.sum.abs() <= CANCELLED * total.size { 0.0 } else { total.sum }
}

/// The mean, which is exact if the values are all equal.
fn mean(mut values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    match values.next() {
        Some(first) if first.is_finite() => first + values.map(|x| x - first).sum::<f64>() / count,
        first => first.unwrap_or_default(),
    }
}

impl Reduction {
    /// Rows of one color must be of one kind, and columns of one color must have the same bounds.
    pub(super) fn new(original: &Model, colors: Colors, max_error: f64) -> Self {
        let (row_parts, labels) = (colors.rows.parts(), colors.rows.labels());
        let row_bounds = row_parts.iter().map(|rows| {
            let bounds = rows.iter().map(|&i| original.row_bounds[i as usize]);
            (mean(bounds.clone().map(|b| b.0)), mean(bounds.map(|b| b.1)))
        });
        let mut matrix = Columns::new(row_parts.len());
        let (mut costs, mut column_bounds) = (Vec::new(), Vec::new());
        let (mut sums, mut touched) = (vec![Total::default(); row_parts.len()], Vec::new());
        for columns in colors.columns.parts().iter() {
            let mut cost = Total::default();
            for &j in columns {
                cost.add(original.costs[j as usize]);
                for (i, a) in original.column(j as usize) {
                    let color = labels[i] as usize;
                    if sums[color].size == 0.0 {
                        touched.push(color);
                    }
                    sums[color].add(a);
                }
            }
            touched.sort_unstable();
            matrix.push(touched.drain(..).map(|color| {
                (color, settle(std::mem::take(&mut sums[color])) / row_parts[color].len() as f64)
            }));
            costs.push(settle(cost));
            column_bounds.push(original.column_bounds[columns[0] as usize]);
        }
        let model = Model::unchecked(costs, matrix, row_bounds.collect(), column_bounds);
        let model = Model { sense: original.sense, offset: original.offset, ..model };
        Self { model, colors, max_error }
    }

    /// The reduced model. Its columns are named `C1`, `C2` and so on.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The color of each row of the original.
    pub fn row_colors(&self) -> &Partition {
        &self.colors.rows
    }

    /// The color of each column of the original.
    pub fn column_colors(&self) -> &Partition {
        &self.colors.columns
    }

    /// The coloring's error. At 0 the reduced model has the original's status and optimum.
    pub fn max_error(&self) -> f64 {
        self.max_error
    }

    /// Turns a point of the reduced model into one of the original, with the same objective.
    /// [`Model::violation`] tells whether it is feasible.
    pub fn lift(&self, values: &[f64]) -> Result<Vec<f64>, Error> {
        self.model.check_point(values)?;
        Ok(self.colors.columns.lift(values)?)
    }

    /// As [`lift`](Self::lift), for a point or ray that is evidence.
    pub(super) fn lift_wide(&self, values: &[Wide]) -> Vec<Wide> {
        self.colors.columns.labels().iter().map(|&color| values[color as usize].clone()).collect()
    }

    /// Shares each row's multiplier among the rows of its color.
    pub(super) fn lift_duals(&self, duals: &[Wide]) -> Vec<Wide> {
        let sizes = self.colors.rows.sizes();
        let share = |color: usize| duals[color].over(sizes[color] as f64);
        self.colors.rows.labels().iter().map(|&color| share(color as usize)).collect()
    }

    /// Reads a point of the reduced model from another solver's solution file.
    ///
    /// A line counts if its first or second word is a column's name and the next is the value.
    /// Columns that are not listed are 0. Reading stops at a heading for dual values or a basis.
    pub fn parse_values(&self, text: &str) -> Result<Vec<f64>, Error> {
        let count = self.model.column_count();
        let (mut values, mut numbers) = (vec![None; count], Numbers::default());
        for (line, content) in (1..).zip(text.lines()) {
            let heading = content.trim_start_matches(['#', ' ']).to_ascii_lowercase();
            if heading.starts_with("dual solution") || heading.starts_with("basis") {
                break;
            }
            let separator = |c: char| c.is_whitespace() || c == ';';
            let plain = content.trim().contains(separator);
            let words = content.split(|c| separator(c) || (c == ',' && !plain));
            let words = words.map(|word| word.trim_matches(['"', ',', '*', '\u{feff}']));
            let words: Vec<&str> = words.filter(|word| !word.is_empty()).take(3).collect();
            let index = |word: &str| word.strip_prefix(['C', 'c'])?.parse::<usize>().ok();
            let mut named = words.iter().take(2).enumerate();
            let Some((k, index)) = named.find_map(|(k, word)| Some((k, index(word)?))) else {
                continue;
            };
            let fail = |reason: String| Error::Parse { line, reason };
            let Some(slot) = index.checked_sub(1).and_then(|j| values.get_mut(j)) else {
                return Err(fail(format!(
                    "the reduced model has {count} columns, and no C{index}"
                )));
            };
            let word = words.get(k + 1).ok_or_else(|| fail(format!("C{index} has no value")))?;
            if slot.replace(numbers.coefficient(word, line).map_err(fail)?).is_some() {
                return Err(fail(format!("C{index} has a value already")));
            }
        }
        numbers.finish()?;
        if count > 0 && values.iter().all(Option::is_none) {
            let reason = "no line gives a column of the reduced model (C1, C2, ...) and its value";
            return Err(Error::InvalidInput(reason.into()));
        }
        Ok(values.into_iter().map(Option::unwrap_or_default).collect())
    }
}
