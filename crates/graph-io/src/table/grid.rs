//! Whether a table is a matrix, and whether its rows and columns have names.

use foldhash::HashSet;

use super::split::Row;
use super::{headings, separator};
use crate::Format;
use crate::error::{Parsed, fault};
use crate::input::Input;
use crate::lines::{content_lines, offset_in};
use crate::numbers::{is_missing, is_number};

/// An edge table without headings has at most this many columns.
const NARROW: usize = 4;

/// The number that a cell of a matrix stands for, if it says yes or no.
pub(super) fn truth(field: &str) -> Option<f64> {
    const MARKS: [(&str, f64); 10] = [
        ("false", 0.0),
        ("true", 1.0),
        ("no", 0.0),
        ("yes", 1.0),
        ("n", 0.0),
        ("y", 1.0),
        ("f", 0.0),
        ("t", 1.0),
        ("x", 1.0),
        ("✓", 1.0),
    ];
    MARKS.iter().find(|word| word.0.eq_ignore_ascii_case(field)).map(|word| word.1)
}

/// Whether a cell says that there is no value, as it may on the diagonal.
pub(super) fn is_blank(field: &str) -> bool {
    is_missing(field) || matches!(field, "-" | "." | "–" | "—")
}

/// The number in a cell.
pub(super) fn cell(field: &str) -> Option<f64> {
    let number = || field.replacen(',', ".", 1).parse().ok().filter(|_| is_number(field));
    if is_blank(field) { Some(0.0) } else { truth(field).or_else(number) }
}

/// The same where a name may stand, as `x` may be one.
fn value(field: &str) -> Option<f64> {
    cell(field).filter(|_| field.len() > 1 || !field.starts_with(char::is_alphabetic))
}

/// Whether `heading` is what R makes of `name`, as `Ana.Li` is of `Ana Li`, and `X7` of `7`.
pub(super) fn is_mangled(heading: &str, name: &str) -> bool {
    let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).collect::<String>();
    let (heading, name) = (letters(heading), letters(name));
    heading == name || heading.strip_prefix('X') == Some(&name)
}

/// Whether names only count, from 0 or from 1.
pub(super) fn count<'a>(names: impl Iterator<Item = &'a str> + Clone) -> bool {
    headings::is_counting(names.clone(), 0) || headings::is_counting(names, 1)
}

/// A table's first rows, seen as a matrix.
pub(super) struct Grid<'t, 'a> {
    first: &'t Row<'a>,
    /// The first rows of cells.
    rows: Vec<&'t Row<'a>>,
    /// Whether the first row names the columns.
    pub(super) is_headed: bool,
    /// Whether the first column names the rows.
    pub(super) is_labelled: bool,
    columns: usize,
    is_square: bool,
}

impl<'t, 'a> Grid<'t, 'a> {
    /// Of the rows `first` and `rest` in `text`. `header` is what the options say.
    pub(super) fn of(
        first: &'t Row<'a>,
        rest: &'t [Row<'a>],
        text: &str,
        header: Option<bool>,
    ) -> Self {
        let width = rest.iter().map(|row| row.fields.len()).fold(first.fields.len(), usize::max);
        // No square matrix has more.
        let lines = content_lines(&text[offset_in(text, first.line)..])
            .filter(|line| line.contains(char::is_alphanumeric))
            .take(width + 2)
            .count();
        let lacks_corner =
            !rest.is_empty() && rest.iter().all(|row| row.fields.len() == first.fields.len() + 1);
        let has_words = |row: &Row<'_>| value(row.get(0)).is_none();
        let is_labelled = lacks_corner
            || first.get(0).is_empty() && header != Some(false)
            || rest.iter().any(has_words)
            || has_words(first)
                && lines == width
                && first.filled().skip(1).zip(rest).all(|(name, row)| name == row.get(0))
            || has_words(first) && lines != width + 1 && headings::has_index(first);
        let is_headed = header.unwrap_or_else(|| {
            lacks_corner
                || first.get(0).is_empty()
                || first.filled().skip(usize::from(is_labelled)).any(|field| value(field).is_none())
                || lines == width + usize::from(!is_labelled)
                    && first.filled().collect::<HashSet<_>>().len() == first.fields.len()
                || is_labelled
                    && first.filled().skip(1).count() > 2
                    && count(first.filled().skip(1))
        });
        let rows = [first].into_iter().filter(|_| !is_headed).chain(rest).collect();
        let columns = width - usize::from(is_labelled);
        Self {
            first,
            rows,
            is_headed,
            is_labelled,
            columns,
            is_square: lines - usize::from(is_headed).min(lines) == columns,
        }
    }

    fn cell(&self, row: usize, column: usize) -> Option<f64> {
        cell(self.rows[row].get(column + usize::from(self.is_labelled)))
    }

    fn cells(&self) -> impl Iterator<Item = Option<f64>> {
        let of_row = |row: &&'t Row<'a>| {
            row.fields.iter().skip(usize::from(self.is_labelled)).map(|field| cell(field))
        };
        self.rows.iter().flat_map(of_row)
    }

    fn headings(&self) -> impl Iterator<Item = &str> + Clone {
        let corner = self.first.fields.len().saturating_sub(self.columns);
        self.first.fields.iter().skip(corner).map(|field| &**field)
    }

    fn labels(&self) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(|row| row.get(0))
    }

    /// Whether every row reaches the last column, but for blanks.
    fn is_full(&self) -> bool {
        let width = self.columns + usize::from(self.is_labelled);
        self.rows.iter().all(|row| row.fields.len() == width || row.open_ended)
    }

    fn is_symmetric(&self) -> bool {
        let n = self.rows.len().min(self.columns);
        let is_near = |a: Option<f64>, b: Option<f64>| {
            a.zip(b).is_some_and(|(a, b)| (a - b).abs() <= 1e-6 * a.abs())
        };
        self.is_square && (0..n).all(|i| (0..i).all(|j| is_near(self.cell(i, j), self.cell(j, i))))
    }

    fn has_diagonal(&self, value: f64) -> bool {
        self.is_square
            && (0..self.rows.len().min(self.columns)).all(|i| self.cell(i, i) == Some(value))
    }

    /// Whether the cells alone show that rows and columns are the same vertices. In a narrow table
    /// that takes more, since it may be edges that look so by chance.
    fn is_one_mode(&self) -> bool {
        let has_diagonal = self.has_diagonal(0.0) || self.has_diagonal(1.0);
        match self.columns {
            ..=2 => false,
            3..=NARROW => has_diagonal && self.is_symmetric(),
            _ => has_diagonal || self.is_symmetric(),
        }
    }

    /// Whether the headings are those of an edge table.
    fn names_edges(&self) -> bool {
        let is_pair = |twins: &_| {
            !headings::is_series(self.first, twins) && !headings::are_made_up(self.first.filled())
        };
        let twins = headings::twins(self.first).filter(is_pair);
        // Under a blank corner, letters such as `x` and `y` name the columns of a matrix too.
        let are_letters = |stem: &str| stem.is_empty() && self.columns > 2 && !count(self.labels());
        let is_matrix = |stem: &str| {
            let has_corner = !self.first.get(0).is_empty();
            self.is_one_mode()
                || self.is_binary() && (self.columns > 2 || !has_corner)
                || !has_corner && are_letters(stem)
        };
        self.is_headed
            && (headings::edge_ends(self.first).is_some()
                || headings::find(self.first, &headings::WEIGHT[..5]).is_some()
                    && !self.is_binary()
                || twins.is_some_and(|(_, stem)| !is_matrix(&stem)))
    }

    fn is_binary(&self) -> bool {
        self.rows.len() > 1 && self.cells().all(|cell| matches!(cell, Some(0.0 | 1.0)))
    }

    /// The format of a table whose rows and columns both have names, but not the same.
    fn by_names(&self) -> Option<Result<Format, ()>> {
        let labels: HashSet<_> = self.labels().map(str::to_lowercase).collect();
        let has_words = self.labels().any(|label| !is_number(label));
        let (rows_count, columns_count) = (
            count(self.labels()),
            headings::are_made_up(self.headings()) || count(self.headings()),
        );
        if labels.len() < self.rows.len() {
            return None;
        }
        if self.is_square
            && self.headings().zip(self.labels()).all(|(heading, name)| is_mangled(heading, name))
            || (rows_count || columns_count) && self.is_one_mode()
            || self.is_square && rows_count && columns_count && self.columns > NARROW
        {
            return Some(Ok(Format::Matrix));
        }
        let has_corner = self.first.fields.len() > self.columns && !self.first.get(0).is_empty();
        let is_evident = self.is_binary() && (self.columns > 2 || !has_corner && has_words)
            || !has_corner
                && self.columns > 2
                && (has_words
                    || self.columns > NARROW && self.cells().any(|cell| cell == Some(0.0)));
        if has_words && self.headings().any(|heading| labels.contains(&heading.to_lowercase())) {
            // Reading it says which name is at fault.
            return is_evident.then_some(Ok(Format::Matrix));
        }
        let may_be_one_mode = self.is_one_mode() || self.is_square && (rows_count || columns_count);
        match is_evident {
            true if !may_be_one_mode => Some(Ok(Format::TwoMode)),
            _ => (is_evident || self.columns > NARROW).then_some(Err(())),
        }
    }

    /// The format, or an error if it is some matrix, or nothing if it is none.
    fn format(&self) -> Option<Result<Format, ()>> {
        if self.columns < 2
            || self.rows.len() < 2
            || !self.is_full()
            || self.names_edges()
            || self.cells().any(|cell| cell.is_none())
        {
            return None;
        }
        if self.is_headed && self.is_labelled {
            return self.by_names();
        }
        let is_named = self.is_headed || self.is_labelled;
        if self.is_one_mode() && (is_named || self.columns > NARROW)
            || self.is_square && self.is_binary() && !is_named && self.columns > NARROW
        {
            return Some(Ok(Format::Matrix));
        }
        let has_fractions = self.cells().flatten().filter(|cell| cell.fract() != 0.0).count() * 2
            > self.rows.len() * self.columns;
        let is_mostly_zero = self.cells().filter(|cell| *cell == Some(0.0)).count() * 3
            > self.rows.len() * self.columns;
        let has_zeros = self
            .rows
            .iter()
            .any(|row| row.filled().filter(|field| value(field) == Some(0.0)).count() > 1);
        (self.columns > 2 && self.rows.len() > 2 && self.is_binary() && has_zeros
            || self.is_one_mode() && self.has_diagonal(0.0)
            || self.columns > NARROW && (has_fractions || is_mostly_zero && has_zeros))
            .then_some(Err(()))
    }
}

/// The column names, if `header` has them and the `rows` below it start with them.
fn column_names<'r>(header: &'r Row<'_>, rows: &[Row<'_>]) -> Option<Vec<&'r str>> {
    // R leaves out the corner.
    let corner = usize::from(rows.iter().all(|row| row.fields.len() <= header.fields.len()));
    if corner == 1 && is_number(header.get(0)) {
        return None;
    }
    let names: Vec<&str> = header.fields.iter().skip(corner).map(|field| &**field).collect();
    let is_row = |row: &Row<'_>| {
        names.contains(&row.get(0))
            && row.filled().skip(1).take(8).all(|field| value(field).is_some())
    };
    let distinct =
        || (1..rows.len()).all(|i| rows[..i].iter().all(|row| row.get(0) != rows[i].get(0)));
    (names.len() > 1
        && (2..=names.len()).contains(&rows.len())
        && rows.iter().all(is_row)
        && distinct())
    .then_some(names)
}

/// Whether the table is wide, about square and nearly all numbers under a row of headings, but its
/// names do not match. Reading it as a matrix says what is wrong; as anything else it is misread.
fn is_flawed(header: &Row<'_>, rows: &[Row<'_>]) -> bool {
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    let numbers = rows.iter().flat_map(Row::filled).filter(|field| is_number(field)).count();
    width >= 5
        && rows.len().abs_diff(width.min(separator::SAMPLE_ROWS)) <= 3
        && 10 * numbers >= 6 * width * rows.len()
        && rows.iter().all(|row| row.fields.len() + 1 >= width)
        && !header.fields.iter().all(|field| is_number(field))
        && rows.iter().any(|row| is_number(row.get(1)))
        && [header].into_iter().chain(rows).all(|row| headings::edge_ends(row).is_none())
}

/// The format, if the table is a matrix. It is an error if that is likely, but not which kind.
pub(crate) fn format(input: &Input<'_>) -> Parsed<Option<Format>> {
    if input.options.columns.is_some() {
        return Ok(None);
    }
    let rows = separator::sample_columns(input, |_| false).rows;
    let titles = rows.iter().take_while(|row| row.filled().count() == 1).count();
    let Some((first, rest)) = rows[titles..].split_first() else { return Ok(None) };
    let may_be_headed = input.options.header != Some(false);
    let Some(names) = column_names(first, rest).filter(|_| may_be_headed) else {
        return match Grid::of(first, rest, input.text, input.options.header).format() {
            Some(Ok(format)) => Ok(Some(format)),
            Some(Err(())) => Err(fault(
                first.line,
                "this may be a matrix; say which with `format=matrix`, if its rows and columns are the same vertices, or `format=two-mode`; or else give `format=edges` or `columns`",
            )),
            None => Ok((may_be_headed && is_flawed(first, rest)).then_some(Format::Matrix)),
        };
    };
    if names.len() <= 3 && !first.get(0).is_empty() && names.iter().any(|name| is_number(name)) {
        // `a b 1`, `b 1 1` and the like are edges.
        return Ok(None);
    }
    if names.len() <= 3 && headings::is_counting(&names, 0) && rest.len() == names.len() {
        return Err(fault(
            first.line,
            "this may be a small matrix or an edge table with numbered columns; say which with `format=matrix` or `format=edges`",
        ));
    }
    Ok((names.len() > 3 || rest.len() == names.len()).then_some(Format::Matrix))
}
