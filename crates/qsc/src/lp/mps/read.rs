//! Builds a model from the sections of an MPS file.

use foldhash::HashMap;

use super::lines::{self, Layout, Section};
use super::number::{Numbers, quote};
use crate::Error;
use crate::lp::model::{Columns, MAX_SIZE, as_bound};
use crate::lp::{Model, Sense};

/// The longest line, in bytes.
const MAX_LINE: usize = 1 << 16;
const INFINITY: f64 = f64::INFINITY;

struct Row<'a> {
    name: &'a str,
    /// `N`, `L`, `G` or `E`.
    kind: u8,
    rhs: Option<f64>,
    range: Option<f64>,
}

#[derive(Default)]
struct Column<'a> {
    name: &'a str,
    lower: Option<f64>,
    upper: Option<f64>,
    integer: bool,
}

struct Entry {
    column: u32,
    row: u32,
    value: f64,
    line: usize,
}

#[derive(Default)]
struct Reader<'a> {
    line: usize,
    sense: Option<Sense>,
    objective_name: Option<&'a str>,
    objective: Option<usize>,
    rows: Vec<Row<'a>>,
    columns: Vec<Column<'a>>,
    row_index: HashMap<&'a str, usize>,
    column_index: HashMap<&'a str, usize>,
    entries: Vec<Entry>,
    in_integers: bool,
    /// OR-Tools gives bounds to the columns that it leaves out for having no entry.
    is_of_or_tools: bool,
    /// The name of the first set of right-hand sides, of ranges and of bounds.
    sets: [Option<&'a str>; 3],
    numbers: Numbers,
    warnings: Vec<(&'static str, String)>,
}

/// Reads `text` in one layout. An error comes with the line that reading got to.
pub(super) fn read(text: &str, layout: Layout) -> Result<(Model, Vec<String>), (usize, Error)> {
    let mut reader = Reader::default();
    match reader.read_lines(text.trim_start_matches('\u{feff}'), layout) {
        Ok(()) => reader.finish().map_err(|error| (usize::MAX, error)),
        Err(reason) => Err((reader.line, Error::Parse { line: reader.line.max(1), reason })),
    }
}

impl<'a> Reader<'a> {
    fn read_lines(&mut self, text: &'a str, layout: Layout) -> Result<(), String> {
        let (mut section, mut fields) = (Section::Start, Vec::new());
        for line in text.lines().flat_map(|line| line.split('\r')) {
            self.line += 1;
            if line.len() > MAX_LINE {
                return Err(format!("the line is longer than {MAX_LINE} bytes"));
            }
            if section == Section::Start && line.starts_with("*SENSE:Max") {
                self.sense = Some(Sense::Maximize);
                self.warn(
                    "comment",
                    "the objective is maximized, as this comment of PuLP's asks".into(),
                );
            }
            self.is_of_or_tools |=
                section == Section::Start && line.contains("MPModelProtoExporter");
            if line.trim_start().is_empty() || lines::is_comment(line) {
                continue;
            }
            if section == Section::End && !lines::is_nonlinear(line) {
                self.warn("rest", "the text after ENDATA is ignored".into());
                continue;
            }
            let rest = match lines::heading(line, section)? {
                Some((next, rest)) => {
                    section = next;
                    Some(rest)
                }
                None => None,
            };
            match (section, rest.unwrap_or(line.trim())) {
                (_, "") => {}
                (Section::Sense, word) => self.read_sense(word)?,
                (Section::ObjectiveName, name) => self.objective_name = Some(name),
                _ if rest.is_some() => {}
                _ => {
                    layout.split(line, &mut fields)?;
                    self.read_data(section, &mut fields)?;
                }
            }
        }
        match section {
            Section::End => Ok(()),
            Section::Start => {
                Err("the file has no MPS sections, nor those of the LP format".into())
            }
            _ => Err("the file ends without ENDATA, so it may be cut short".into()),
        }
    }

    /// Keeps the first warning on each topic.
    fn warn(&mut self, topic: &'static str, text: String) {
        if self.warnings.iter().all(|warning| warning.0 != topic) {
            self.warnings.push((topic, format!("line {}: {text}", self.line)));
        }
    }

    fn read_sense(&mut self, word: &str) -> Result<(), String> {
        self.sense = Some(match word.to_ascii_uppercase().as_str() {
            "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimize,
            "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximize,
            _ => return Err(format!("OBJSENSE must be MIN or MAX, found {}", quote(word))),
        });
        self.warnings.retain(|warning| warning.0 != "comment");
        Ok(())
    }

    fn read_data(&mut self, section: Section, fields: &mut Vec<&'a str>) -> Result<(), String> {
        // From the third field on, a dollar sign opens a comment, unless it starts a name.
        let is_name =
            |word| self.row_index.contains_key(word) || self.column_index.contains_key(word);
        let comment =
            fields.iter().skip(2).position(|word| word.starts_with('$') && !is_name(word));
        fields.truncate(comment.map_or(usize::MAX, |k| k + 2));
        match section {
            Section::Rows => self.read_row(fields),
            Section::Columns => self.read_column(fields),
            Section::Bounds => self.read_bound(fields),
            _ => self.read_limits(section == Section::Ranges, fields),
        }
    }

    fn check_size(&self) -> Result<(), String> {
        if self.rows.len() + self.columns.len() < MAX_SIZE {
            return Ok(());
        }
        Err(format!("a model has at most {MAX_SIZE} rows and columns together"))
    }

    fn row(&self, name: &str) -> Result<usize, String> {
        self.row_index.get(name).copied().ok_or_else(|| format!("unknown row {}", quote(name)))
    }

    fn read_row(&mut self, fields: &[&'a str]) -> Result<(), String> {
        let &[kind, name] = fields else { return Err(shape("a row's type and name", fields)) };
        let [kind @ (b'N' | b'L' | b'G' | b'E')] = kind.to_ascii_uppercase().into_bytes()[..]
        else {
            return Err(format!("unknown row type {}: expected N, L, G or E", quote(kind)));
        };
        self.check_size()?;
        if self.row_index.insert(name, self.rows.len()).is_some() {
            return Err(format!("the row {} is declared twice", quote(name)));
        }
        if kind == b'N' && self.objective_name.is_none_or(|wanted| wanted == name) {
            self.objective.get_or_insert(self.rows.len());
        }
        self.rows.push(Row { name, kind, rhs: None, range: None });
        Ok(())
    }

    fn read_column(&mut self, fields: &[&'a str]) -> Result<(), String> {
        let is = |word: &str, keyword| word.trim_matches(['\'', '"']).eq_ignore_ascii_case(keyword);
        if let [.., marker, what] = fields
            && is(marker, "MARKER")
            && !self.row_index.contains_key(marker)
            && what.parse::<f64>().is_err()
        {
            self.in_integers = is(what, "INTORG");
            let known = self.in_integers || is(what, "INTEND");
            return if known { Ok(()) } else { Err(format!("unknown marker {}", quote(what))) };
        }
        let (&[name, _, _] | &[name, _, _, _, _]) = fields else {
            return Err(shape("a column, then one or two rows with values", fields));
        };
        let column = match self.columns.last() {
            Some(last) if last.name == name => self.columns.len() - 1,
            _ => *self.column_index.entry(name).or_insert(self.columns.len()),
        };
        if column == self.columns.len() {
            self.check_size()?;
            self.columns.push(Column { name, integer: self.in_integers, ..Column::default() });
        }
        for pair in fields[1..].chunks_exact(2) {
            let (row, value) = (self.row(pair[0])?, self.numbers.coefficient(pair[1], self.line)?);
            self.entries.push(Entry {
                column: column as u32,
                row: row as u32,
                value,
                line: self.line,
            });
        }
        Ok(())
    }

    /// Whether a line of the set `name` counts: only the first set of each kind does.
    fn in_first_set(&mut self, kind: usize, name: Option<&'a str>) -> bool {
        let Some(name) = name else { return true };
        let first = *self.sets[kind].get_or_insert(name);
        if name != first {
            let topic = ["RHS", "RANGES", "BOUNDS"][kind];
            let (first, name) = (quote(first), quote(name));
            self.warn(topic, format!("only the {topic} set {first} is used, not {name}"));
        }
        name == first
    }

    fn read_limits(&mut self, ranges: bool, fields: &[&'a str]) -> Result<(), String> {
        if !(2..=5).contains(&fields.len()) {
            return Err(shape("a set's name, then one or two rows with values", fields));
        }
        let (set, pairs) = fields.split_at(fields.len() % 2);
        for pair in pairs.chunks_exact(2) {
            let (index, value) = (self.row(pair[0])?, self.numbers.bound(pair[1], self.line)?);
            if !self.in_first_set(usize::from(ranges), set.first().copied()) {
                continue;
            }
            let row = &mut self.rows[index];
            let slot = if ranges { &mut row.range } else { &mut row.rhs };
            if slot.replace(value).is_some_and(|before| before != value) {
                return Err(format!("the row {} has another value already", quote(row.name)));
            }
            let (lower, upper) = row.bounds();
            let endless = self.objective == Some(index) && !ranges && value.is_infinite();
            if endless || !(lower < INFINITY && upper > -INFINITY) {
                return Err(format!("the row {} needs a finite right-hand side", quote(row.name)));
            }
        }
        Ok(())
    }

    fn read_bound(&mut self, fields: &[&'a str]) -> Result<(), String> {
        let kind = fields.first().map(|kind| kind.to_ascii_uppercase()).unwrap_or_default();
        let needs_value = match kind.as_str() {
            "UP" | "LO" | "FX" | "UI" | "LI" | "SC" => true,
            "FR" | "MI" | "PL" | "BV" => false,
            _ => return Err(format!("unknown bound type {}", quote(&kind))),
        };
        let known = |name| self.column_index.contains_key(name);
        let (set, name, value) = match *fields {
            [_, set, name, value] => (Some(set), name, Some(value)),
            [_, set, name] if !needs_value && (known(name) || !known(set)) => {
                (Some(set), name, None)
            }
            [_, name, value] if known(name) || !known(value) => (None, name, Some(value)),
            [_, name] if !needs_value => (None, name, None),
            _ => return Err(shape("a bound's type, set, column and value", fields)),
        };
        if self.is_of_or_tools && !self.column_index.contains_key(name) {
            self.check_size()?;
            self.column_index.insert(name, self.columns.len());
            self.columns.push(Column { name, ..Column::default() });
        }
        let unknown = || format!("unknown column {}", quote(name));
        let index = self.column_index.get(name).copied().ok_or_else(unknown)?;
        let value =
            value.map(|word| self.numbers.bound(word, self.line)).transpose()?.unwrap_or(0.0);
        if !self.in_first_set(2, set) {
            return Ok(());
        }
        let (lower, upper) = match kind.as_str() {
            "UP" | "UI" => (None, Some(value)),
            "LO" | "LI" => (Some(value), None),
            "FX" => (Some(value), Some(value)),
            "FR" => (Some(-INFINITY), Some(INFINITY)),
            "MI" => (Some(-INFINITY), None),
            "PL" => (None, Some(INFINITY)),
            "BV" => (Some(0.0), Some(1.0)),
            _ => return Err("semi-continuous (SC) bounds are not supported".into()),
        };
        if lower == Some(INFINITY) || upper == Some(-INFINITY) {
            return Err(format!("the column {} cannot have the {kind} bound {value}", quote(name)));
        }
        let column = &mut self.columns[index];
        (column.lower, column.upper) = (lower.or(column.lower), upper.or(column.upper));
        column.integer |= matches!(kind.as_str(), "UI" | "LI" | "BV");
        Ok(())
    }

    /// What was assumed about the model as a whole.
    fn assumptions(&self) -> impl Iterator<Item = String> {
        let count = |test: fn(&Column<'_>) -> bool| self.columns.iter().filter(|c| test(c)).count();
        let counts = [
            (count(|c| c.integer), "integer variables relaxed to continuous ones"),
            (
                count(|c| c.is_binary_by_default()),
                "integer variables without bounds, given 0 and 1",
            ),
            (
                count(|c| c.is_negative()),
                "variables with only a negative upper bound, given no lower",
            ),
        ];
        let no_objective = self.objective.is_none().then(|| "no N row: the objective is 0".into());
        let counts = counts.into_iter().filter(|&(count, _)| count > 0);
        counts.map(|(count, what)| format!("{what}: {count}")).chain(no_objective)
    }

    fn finish(mut self) -> Result<(Model, Vec<String>), Error> {
        std::mem::take(&mut self.numbers).finish()?;
        if let (Some(name), None) = (self.objective_name, self.objective) {
            let reason =
                format!("OBJNAME names {}, which is not an N row before here", quote(name));
            return Err(Error::Parse { line: self.line, reason });
        }
        self.entries.sort_unstable_by_key(|entry| (entry.column, entry.row, entry.line));
        let place = |entry: &Entry| (entry.column as usize, entry.row as usize);
        if let Some([first, second]) =
            self.entries.windows(2).find(|w| place(&w[0]) == place(&w[1]))
        {
            let (column, row) = place(first);
            let (column, row) = (quote(self.columns[column].name), quote(self.rows[row].name));
            let reason =
                format!("the column {column} has a value in row {row} on line {}", first.line);
            return Err(Error::Parse { line: second.line, reason: reason + " already" });
        }
        let mut warnings: Vec<String> = self.warnings.drain(..).map(|warning| warning.1).collect();
        warnings.extend(self.assumptions());

        let offset =
            self.objective.and_then(|row| self.rows.remove(row).rhs).map_or(0.0, |b| 0.0 - b);
        let objective = self.objective.unwrap_or(usize::MAX);
        let (mut matrix, mut costs) = (Columns::new(self.rows.len()), Vec::new());
        let filled = self.entries.chunk_by(|a, b| a.column == b.column);
        for column in filled.chain(std::iter::repeat(&[][..])).take(self.columns.len()) {
            let entries = column.iter().map(|entry| (entry.row as usize, entry.value));
            costs.push(
                entries.clone().find(|entry| entry.0 == objective).map_or(0.0, |entry| entry.1),
            );
            let others = entries.filter(|entry| entry.0 != objective);
            matrix.push(others.map(|(row, value)| (row - usize::from(row > objective), value)));
        }
        let row_bounds = self.rows.iter().map(Row::bounds).collect();
        let column_bounds = self.columns.iter().map(Column::bounds).collect();
        let model = Model {
            sense: self.sense.unwrap_or(Sense::Minimize),
            offset,
            row_names: self.rows.iter().map(|row| row.name.into()).collect(),
            column_names: self.columns.iter().map(|column| column.name.into()).collect(),
            ..Model::unchecked(costs, matrix, row_bounds, column_bounds)
        };
        Ok((model, warnings))
    }
}

impl Row<'_> {
    fn bounds(&self) -> (f64, f64) {
        let (rhs, width) = (self.rhs.unwrap_or(0.0), self.range.map(f64::abs));
        let (lower, upper) = match (self.kind, self.range) {
            (b'N', _) => (-INFINITY, INFINITY),
            (b'L', _) => (width.map_or(-INFINITY, |width| rhs - width), rhs),
            (b'G', _) => (rhs, width.map_or(INFINITY, |width| rhs + width)),
            (_, None) => (rhs, rhs),
            (_, Some(range)) => (rhs + range.min(0.0), rhs + range.max(0.0)),
        };
        (as_bound(lower), as_bound(upper))
    }
}

impl Column<'_> {
    fn is_binary_by_default(&self) -> bool {
        self.integer && self.lower.is_none() && self.upper.is_none()
    }

    fn is_negative(&self) -> bool {
        self.lower.is_none() && self.upper.is_some_and(|upper| upper < 0.0)
    }

    fn bounds(&self) -> (f64, f64) {
        let lower = if self.is_negative() { -INFINITY } else { 0.0 };
        let upper = if self.is_binary_by_default() { 1.0 } else { INFINITY };
        (self.lower.unwrap_or(lower), self.upper.unwrap_or(upper))
    }
}

fn shape(expected: &str, fields: &[&str]) -> String {
    format!("expected {expected}, found {}", quote(&fields.join(" ")))
}
