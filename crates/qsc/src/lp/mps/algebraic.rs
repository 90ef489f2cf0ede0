//! The LP format of CPLEX, which Gurobi, GLPK, PuLP, Pyomo and OR-Tools also write.

use foldhash::HashMap;

use super::number::quote;
use super::words::{Kind, Section, Word, words};
use crate::Error;
use crate::lp::model::{Columns, MAX_SIZE, as_bound};
use crate::lp::{Model, Sense};

const INFINITY: f64 = f64::INFINITY;

#[derive(Default)]
struct Column<'a> {
    name: &'a str,
    cost: f64,
    /// By ascending row.
    entries: Vec<(usize, f64)>,
    lower: Option<f64>,
    upper: Option<f64>,
    is_integer: bool,
}

/// Columns with their coefficients, and a constant.
type Sum = (Vec<(usize, f64)>, f64);

#[derive(Default)]
struct Reader<'a> {
    words: Vec<Word<'a>>,
    at: usize,
    columns: Vec<Column<'a>>,
    index: HashMap<&'a str, usize>,
    rows: Vec<(f64, f64)>,
    row_names: Vec<Option<&'a str>>,
    offset: f64,
}

/// The model, and what was assumed or left out. `text` starts with the objective's heading.
pub(super) fn read(text: &str) -> Result<(Model, Vec<String>), Error> {
    let mut reader = Reader { words: words(text), ..Reader::default() };
    let sense = reader.sections().map_err(|reason| {
        let word = reader.words.get(reader.at).or(reader.words.last());
        Error::Parse { line: word.map_or(1, |word| word.line), reason }
    })?;
    // OR-Tools leaves out a lower bound of −∞, where the format has 0.
    if text.lines().next().is_some_and(|line| line.contains("MPModelProtoExporter")) {
        let capped = reader.columns.iter_mut().filter(|column| column.upper.is_some());
        capped.for_each(|column| column.lower = column.lower.or(Some(-INFINITY)));
    }
    Ok(reader.finish(sense))
}

impl<'a> Reader<'a> {
    fn kind(&self, ahead: usize) -> Option<Kind> {
        self.words.get(self.at + ahead).map(|word| word.kind)
    }

    fn take(&mut self, kind: Kind) -> Option<&'a str> {
        let word = self.words.get(self.at).filter(|word| word.kind == kind)?;
        self.at += 1;
        Some(word.text)
    }

    fn expected(&self, what: &str) -> String {
        match self.words.get(self.at).map(|word| word.text) {
            Some("[" | "^" | "*") => {
                "products and squares are not supported: the model must be linear".into()
            }
            Some("->") => {
                "indicator constraints are not supported: the model must be linear".into()
            }
            Some(word) => format!("expected {what}, found {}", quote(word)),
            None => "the file ends without End, so it may be cut short".into(),
        }
    }

    fn sections(&mut self) -> Result<Sense, String> {
        let mut sense = None;
        loop {
            let Some(Kind::Section(section)) = self.kind(0) else {
                return Err(self.expected("a sign or a section such as Subject To"));
            };
            self.at += 1;
            match section {
                Section::Objective(_) if sense.is_some() => {
                    return Err("there is a second objective".into());
                }
                Section::Objective(found) => {
                    sense = Some(found);
                    self.take(Kind::Label);
                    let (terms, constant) = self.sum()?;
                    terms.into_iter().for_each(|(j, cost)| self.columns[j].cost += cost);
                    self.offset = constant;
                }
                Section::End if self.kind(0).is_some() => {
                    return Err(self.expected("nothing after End"));
                }
                Section::End => return Ok(sense.unwrap_or(Sense::Minimize)),
                _ => {
                    while !matches!(self.kind(0), None | Some(Kind::Section(_))) {
                        self.item(section)?;
                    }
                }
            }
        }
    }

    fn item(&mut self, section: Section) -> Result<(), String> {
        if self.rows.len() + self.columns.len() >= MAX_SIZE {
            return Err(format!("a model has at most {MAX_SIZE} rows and columns together"));
        }
        match section {
            Section::Constraints => self.constraint(),
            Section::Bounds => self.bound(),
            Section::Nonlinear => {
                Err("this section is not supported: the model must be linear".into())
            }
            _ => {
                let j = self.column()?;
                let column = &mut self.columns[j];
                column.is_integer = true;
                if section == Section::Binaries {
                    column.lower = Some(column.lower.map_or(0.0, |lower| lower.max(0.0)));
                    column.upper = Some(column.upper.map_or(1.0, |upper| upper.min(1.0)));
                }
                Ok(())
            }
        }
    }

    fn column(&mut self) -> Result<usize, String> {
        let name = self.take(Kind::Name).ok_or_else(|| self.expected("a variable"))?;
        Ok(*self.index.entry(name).or_insert_with(|| {
            self.columns.push(Column { name, ..Column::default() });
            self.columns.len() - 1
        }))
    }

    /// The product of the signs here, if there are any.
    fn signs(&mut self) -> Option<f64> {
        let mut product = None;
        while let Some(Kind::Sign(sign)) = self.kind(0) {
            (product, self.at) = (Some(product.unwrap_or(1.0) * sign), self.at + 1);
        }
        product
    }

    fn number(&mut self) -> Result<f64, String> {
        let sign = self.signs().unwrap_or(1.0);
        let word = self.words.get(self.at).filter(|word| word.kind == Kind::Number);
        let value: f64 = word
            .and_then(|word| word.text.parse().ok())
            .ok_or_else(|| self.expected("a number"))?;
        self.at += 1;
        Ok(as_bound(sign * value))
    }

    fn sum(&mut self) -> Result<Sum, String> {
        let (mut terms, mut constant, start) = (Vec::new(), 0.0, self.at);
        loop {
            let is_first =
                self.at == start && matches!(self.kind(0), Some(Kind::Name | Kind::Number));
            let Some(mut factor) = self.signs().or(is_first.then_some(1.0)) else {
                return Ok((terms, constant));
            };
            let has_number = self.kind(0) == Some(Kind::Number);
            if has_number {
                factor *= self.number()?;
            }
            if factor.is_infinite() {
                self.at -= 1;
                return Err("a coefficient is too large: the limit is below 1e20".into());
            }
            match has_number && self.kind(0) != Some(Kind::Name) {
                true => constant += factor,
                false => terms.push((self.column()?, factor)),
            }
        }
    }

    /// What a number and a relation before the subject make its bounds, if they stand here.
    fn left_bounds(&mut self) -> Result<(Option<f64>, Option<f64>), String> {
        let signs =
            (0..).take_while(|&ahead| matches!(self.kind(ahead), Some(Kind::Sign(_)))).count();
        let (Some(Kind::Number), Some(Kind::Relation(at_most, at_least))) =
            (self.kind(signs), self.kind(signs + 1))
        else {
            return Ok((None, None));
        };
        let value = self.number()?;
        self.at += 1;
        Ok((at_most.then_some(value), at_least.then_some(value)))
    }

    /// The bounds from both sides of the subject, which ends here.
    fn bounds(
        &mut self,
        left: (Option<f64>, Option<f64>),
    ) -> Result<(Option<f64>, Option<f64>), String> {
        let (mut lower, mut upper) = left;
        if let Some(Kind::Relation(at_most, at_least)) = self.kind(0) {
            if at_most && upper.is_some() || at_least && lower.is_some() {
                return Err("the two relations must point the same way".into());
            }
            self.at += 1;
            let value = self.number()?;
            (lower, upper) =
                (lower.or(at_least.then_some(value)), upper.or(at_most.then_some(value)));
        }
        match (lower, upper) {
            (None, None) => Err(self.expected("a sign or a relation such as <=")),
            (Some(INFINITY), _) | (_, Some(f64::NEG_INFINITY)) => {
                self.at -= 1;
                Err("nothing lies beyond this infinite bound".into())
            }
            bounds => Ok(bounds),
        }
    }

    fn constraint(&mut self) -> Result<(), String> {
        let name = self.take(Kind::Label);
        let left = self.left_bounds()?;
        let (terms, constant) = self.sum()?;
        let (lower, upper) = self.bounds(left)?;
        // Else `x <= 2 y` would be read as `x <= 2` and the start of another row.
        let goes_on =
            |word: &Word<'_>| word.line == self.words[self.at - 1].line && word.kind != Kind::Label;
        if self.words.get(self.at).is_some_and(goes_on) {
            return Err(self.expected("the end of the line, after a right-hand side of one number"));
        }
        for (j, coefficient) in terms {
            match self.columns[j].entries.last_mut().filter(|last| last.0 == self.rows.len()) {
                Some(last) => last.1 += coefficient,
                None => self.columns[j].entries.push((self.rows.len(), coefficient)),
            }
        }
        self.rows
            .push((lower.unwrap_or(-INFINITY) - constant, upper.unwrap_or(INFINITY) - constant));
        self.row_names.push(name);
        Ok(())
    }

    fn bound(&mut self) -> Result<(), String> {
        let left = self.left_bounds()?;
        let j = self.column()?;
        let (lower, upper) = match self.words.get(self.at) {
            Some(word) if word.text.eq_ignore_ascii_case("free") => {
                self.at += 1;
                (Some(-INFINITY), Some(INFINITY))
            }
            _ => self.bounds(left)?,
        };
        let column = &mut self.columns[j];
        (column.lower, column.upper) = (lower.or(column.lower), upper.or(column.upper));
        Ok(())
    }

    fn finish(self, sense: Sense) -> (Model, Vec<String>) {
        let count = |test: fn(&Column<'_>) -> bool| {
            self.columns.iter().filter(|column| test(column)).count()
        };
        let counts = [
            (count(|column| column.is_integer), "integer variables relaxed to continuous ones"),
            (
                count(|column| {
                    column.lower.is_none() && column.upper.is_some_and(|upper| upper < 0.0)
                }),
                "variables with only a negative upper bound, whose lower one stays 0",
            ),
        ];
        let warnings = counts
            .iter()
            .filter(|count| count.0 > 0)
            .map(|(count, what)| format!("{what}: {count}"));
        let mut matrix = Columns::new(self.rows.len());
        self.columns.iter().for_each(|column| matrix.push(column.entries.iter().copied()));
        let costs = self.columns.iter().map(|column| column.cost).collect();
        let bounds = self
            .columns
            .iter()
            .map(|column| (column.lower.unwrap_or(0.0), column.upper.unwrap_or(INFINITY)));
        let row_name = |(i, name): (usize, &Option<&str>)| {
            name.map_or_else(|| format!("R{}", i + 1), String::from)
        };
        let model = Model {
            sense,
            offset: self.offset,
            row_names: self.row_names.iter().enumerate().map(row_name).collect(),
            column_names: self.columns.iter().map(|column| column.name.into()).collect(),
            ..Model::unchecked(costs, matrix, self.rows, bounds.collect())
        };
        (model, warnings.collect())
    }
}
