//! Tells headings from data, and cuts data into fields.

use super::number::quote;

/// The character columns of the six fields of fixed MPS. The last runs to the end of the line.
const FIELDS: [(usize, usize); 6] =
    [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, usize::MAX)];

/// Sections of models that are not linear programs.
const NOT_LINEAR: [&str; 12] = [
    "QUADOBJ",
    "QMATRIX",
    "QSECTION",
    "QCMATRIX",
    "CSECTION",
    "SOS",
    "SETS",
    "INDICATORS",
    "GENCONS",
    "PWLOBJ",
    "PWLNAM",
    "PWLCON",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// Fields are separated by white space.
    Free,
    /// Fields stand in fixed columns.
    Fixed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    Start,
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    End,
}

/// The section that `line` opens and the rest of the line, if it is a heading. `line` is not blank.
pub(super) fn heading(line: &str, current: Section) -> Result<Option<(Section, &str)>, String> {
    let indented = line.starts_with(char::is_whitespace);
    let line = line.trim();
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let (rest, alone) = (rest.trim(), rest.is_empty());
    let in_body = matches!(
        current,
        Section::Rows | Section::Columns | Section::Rhs | Section::Ranges | Section::Bounds
    );
    // Data may start in the first column too, but has at least two fields.
    if in_body && !alone && indented {
        return Ok(None);
    }
    let short = !in_body || !rest.contains(char::is_whitespace);
    let section = match word.to_ascii_uppercase().as_str() {
        "NAME" if !in_body => Section::Name,
        "OBJSENSE" | "OBJSENS" if short => Section::Sense,
        "OBJNAME" if !in_body => Section::ObjectiveName,
        "ROWS" | "LAZYCONS" | "USERCUTS" if alone => Section::Rows,
        "COLUMNS" if alone => Section::Columns,
        "RHS" if short => Section::Rhs,
        "RANGES" if short => Section::Ranges,
        "BOUNDS" if short => Section::Bounds,
        "ENDATA" | "ENDDATA" if short => Section::End,
        word if short && NOT_LINEAR.contains(&word) => {
            return Err(format!("the section {word} is not supported: the model must be linear"));
        }
        _ if matches!(current, Section::Sense | Section::ObjectiveName) => return Ok(None),
        _ if alone && !indented => return Err(format!("unknown section {}", quote(word))),
        _ if !in_body => {
            return Err(format!(
                "expected an MPS section such as NAME or ROWS, found {}; the LP format of CPLEX, unlike \
                 that of lp_solve, starts with a word such as Minimize",
                quote(line)
            ));
        }
        _ => return Ok(None),
    };
    Ok(Some((section, rest)))
}

/// A star opens a comment in the first column, and elsewhere if a blank follows it.
pub(super) fn is_comment(line: &str) -> bool {
    line.starts_with('*') || line.split_whitespace().next() == Some("*")
}

/// Whether a line after the end of the model opens a section that would make it nonlinear.
pub(super) fn is_nonlinear(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    NOT_LINEAR.iter().any(|section| section.eq_ignore_ascii_case(word))
}

impl Layout {
    /// Replaces `fields` by the fields of `line` that are not empty.
    pub(super) fn split<'a>(self, line: &'a str, fields: &mut Vec<&'a str>) -> Result<(), String> {
        fields.clear();
        if self == Self::Free {
            fields.extend(line.split_whitespace());
            return Ok(());
        }
        let offset = |column: usize| line.char_indices().nth(column).map_or(line.len(), |c| c.0);
        let mut done = 0;
        for (start, end) in FIELDS.map(|(start, end)| (offset(start), offset(end))) {
            if !line[done..start].trim().is_empty() {
                return Err("the text is not in the columns of fixed MPS".into());
            }
            match line[start..end].trim() {
                "" => {}
                field => fields.push(field),
            }
            done = end;
        }
        Ok(())
    }
}
