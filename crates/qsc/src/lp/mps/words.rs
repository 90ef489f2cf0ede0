//! The words of the LP format.

use foldhash::HashSet;

use crate::lp::Sense;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Section {
    Objective(Sense),
    Constraints,
    Bounds,
    Integers,
    Binaries,
    /// One that a linear program cannot have.
    Nonlinear,
    End,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Section(Section),
    /// A name with a colon.
    Label,
    Name,
    Number,
    Sign(f64),
    /// Whether the left side is at most the right one, and whether at least.
    Relation(bool, bool),
    Other,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) line: usize,
}

const HEADINGS: [(&[&str], Section); 8] = [
    (&["minimize", "minimise", "minimum", "min"], Section::Objective(Sense::Minimize)),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective(Sense::Maximize)),
    (
        &["subject to", "such that", "s.t.", "st.", "st", "lazy constraints", "user cuts"],
        Section::Constraints,
    ),
    (&["bounds", "bound"], Section::Bounds),
    (
        &["semi-continuous", "semis", "semi", "sos", "general constraints", "pwl", "pwlobj"],
        Section::Nonlinear,
    ),
    (&["generals", "general", "gen", "integers", "integer"], Section::Integers),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (&["end"], Section::End),
];

/// The section that `line` opens, and the heading's length. One that shares its line with a colon or
/// a relation right after it is a name.
fn heading(line: &str) -> Option<(Section, usize)> {
    let fits = |name: &&str| {
        line.split_at_checked(name.len()).is_some_and(|(head, rest)| {
            head.eq_ignore_ascii_case(name)
                && (rest.is_empty() || rest.starts_with(char::is_whitespace))
                && !rest.trim_start().starts_with([':', '<', '>', '='])
        })
    };
    HEADINGS
        .iter()
        .find_map(|(names, section)| Some((*section, names.iter().copied().find(fits)?.len())))
}

/// The lines without their comments, each with its number and whether it is indented.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str, bool)> {
    let lines = (1..).zip(text.trim_start_matches('\u{feff}').lines());
    lines.filter_map(|(number, line)| {
        let line = line.split('\\').next().filter(|line| !line.trim().is_empty())?;
        Some((number, line.trim(), line.starts_with(char::is_whitespace)))
    })
}

pub(super) fn starts_with_sense(text: &str) -> bool {
    matches!(lines(text).next().and_then(|line| heading(line.1)), Some((Section::Objective(_), _)))
}

pub(super) fn has_constraints(text: &str) -> bool {
    let is_heading = |line: &str| heading(line) == Some((Section::Constraints, line.len()));
    lines(text).any(|line| is_heading(line.1))
}

/// The kind and the length of the word that `rest` starts with.
fn word(rest: &str) -> (Kind, usize) {
    let bytes = rest.as_bytes();
    let digits = |from: usize| {
        from + bytes[from..].iter().take_while(|b| b.is_ascii_digit() || **b == b'.').count()
    };
    match bytes {
        [b'+', ..] => (Kind::Sign(1.0), 1),
        [b'-', b'>', ..] => (Kind::Other, 2),
        [b'-', ..] => (Kind::Sign(-1.0), 1),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Kind::Relation(true, false), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Kind::Relation(false, true), 2),
        [b'=', b'=', ..] => (Kind::Relation(true, true), 2),
        [first @ (b'<' | b'>' | b'='), ..] => (Kind::Relation(*first != b'>', *first != b'<'), 1),
        [b'[' | b']' | b'*' | b'^' | b':' | b',' | b';', ..] => (Kind::Other, 1),
        [b'0'..=b'9' | b'.', ..] => match bytes[digits(0)..] {
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => (Kind::Number, digits(digits(0) + 2)),
            [b'e' | b'E', b'0'..=b'9', ..] => (Kind::Number, digits(digits(0) + 1)),
            _ => (Kind::Number, digits(0)),
        },
        _ => {
            let length = rest
                .find(|c: char| c.is_whitespace() || "+-<>=*^:".contains(c))
                .unwrap_or(rest.len());
            let is_infinite =
                ["inf", "infinity"].iter().any(|word| rest[..length].eq_ignore_ascii_case(word));
            let kind = if is_name(&rest[..length]) { Kind::Name } else { Kind::Other };
            (if is_infinite { Kind::Number } else { kind }, length)
        }
    }
}

/// Names may hold much punctuation, but these are pieces of arithmetic that the format lacks.
fn is_name(word: &str) -> bool {
    word.matches(['(', '[']).count() == word.matches([')', ']']).count()
        && !(word.starts_with('/')
            || word.ends_with(';')
            || word.contains(['−', '–', '≤', '≥', '×']))
}

pub(super) fn words(text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::<Word<'_>>::new();
    // Where headings start their lines, an indented one may be a variable's name.
    let indents_headings = lines(text).next().is_some_and(|first| first.2);
    let (mut names, mut listed) = (HashSet::default(), 0);
    for (line, mut rest, is_indented) in lines(text) {
        let is_open = words.last().is_some_and(|last| matches!(last.kind, Kind::Sign(_)));
        if let Some((section, length)) = heading(rest).filter(|&(section, length)| {
            let new = words[std::mem::replace(&mut listed, words.len())..].iter();
            names.extend(new.filter(|word| word.kind == Kind::Name).map(|word| word.text));
            let is_alone = length == rest.len() && !names.contains(rest);
            !is_open
                && (!is_indented || indents_headings || is_alone || section == Section::Constraints)
        }) {
            words.push(Word { kind: Kind::Section(section), text: &rest[..length], line });
            rest = rest[length..].trim_start();
        }
        if let Some((label, after)) = rest
            .split_once(':')
            .filter(|(label, _)| !label.trim_end().contains([' ', '\t', '<', '>', '=']))
        {
            words.push(Word { kind: Kind::Label, text: label.trim_end(), line });
            rest = after.trim_start();
        }
        while !rest.is_empty() {
            let (mut kind, length) = word(rest);
            let text = &rest[..length];
            rest = rest[length..].trim_start();
            if let (Kind::Name, Some(after)) = (kind, rest.strip_prefix(':')) {
                (kind, rest) = (Kind::Label, after.trim_start());
            }
            words.push(Word { kind, text, line });
        }
    }
    words
}
