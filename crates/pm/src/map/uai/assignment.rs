//! Reading evidence and solutions.

use std::collections::HashMap;

use super::tokens::Tokens;
use crate::Error;
use crate::map::Model;

/// A whole number with its line.
#[derive(Clone, Copy)]
struct Number {
    value: u32,
    line: usize,
}

impl Number {
    fn error(self, reason: String) -> Error {
        Error::Parse { line: self.line, reason }
    }
}

/// Parses an evidence file into pairs of a variable and its observed label, for
/// [`Model::observe`].
///
/// The file holds the number of observations and then the pairs, with or without a leading sample
/// count of 1. An empty file observes nothing. Several samples, a variable or label that `model`
/// lacks, and two different labels for one variable are refused.
pub fn parse_evidence(text: &str, model: &Model) -> Result<Vec<(u32, u32)>, Error> {
    parse_evidence_with(text, |variable, label| model.check_label(variable, label))
}

/// As [`parse_evidence`], with `check` saying why a variable and label are not in the model. Shared
/// by the Partita crates, and not part of the stable API.
#[doc(hidden)]
pub fn parse_evidence_with(
    text: &str,
    check: impl Fn(u32, u32) -> Result<(), String>,
) -> Result<Vec<(u32, u32)>, Error> {
    let numbers = numbers(&mut Tokens::new(text.as_bytes()), "each word of an evidence file")?;
    let Some(&first) = numbers.first() else { return Ok(Vec::new()) };
    let is_sample = |numbers: &[Number]| {
        numbers.first().is_some_and(|count| numbers.len() as u64 == 1 + 2 * u64::from(count.value))
    };
    let lines: Vec<_> = numbers.chunk_by(|a, b| a.line == b.line).collect();
    let samples = lines.len() - 1;
    if samples > 1
        && lines[0].len() == 1
        && first.value as usize == samples
        && lines[1..].iter().all(|line| is_sample(line))
    {
        return Err(
            first.error(format!("there are {samples} samples of evidence; give one per run"))
        );
    }
    let counted = first.value == 1 && numbers.len() > 1 && numbers.len() != 3;
    let sample = &numbers[usize::from(counted)..];
    if !is_sample(sample) {
        let (declared, found) = (u64::from(sample[0].value), sample.len() - 1);
        return Err(sample[0].error(format!(
            "{declared} observations need {} numbers after their count, but there are {found}",
            2 * declared
        )));
    }
    let mut seen = HashMap::new();
    let mut evidence = Vec::new();
    for &[variable, label] in sample[1..].as_chunks().0 {
        let (v, x) = (variable.value, label.value);
        check(v, x).map_err(|reason| variable.error(reason))?;
        match seen.insert(v, x) {
            None => evidence.push((v, x)),
            Some(earlier) if earlier == x => {}
            Some(earlier) => {
                return Err(
                    label.error(format!("variable {v} is observed as {earlier} and as {x}"))
                );
            }
        }
    }
    Ok(evidence)
}

/// Parses a solution file of `model`: the word `MPE` or `MAP`, the number of variables, and their
/// labels. A sample count of 1 may stand before the number of variables.
pub fn parse_solution(text: &str, model: &Model) -> Result<Vec<u32>, Error> {
    let mut tokens = Tokens::new(text.as_bytes());
    tokens.expect("the word MPE")?;
    if ![b"MPE", b"MAP"].iter().any(|task| task.eq_ignore_ascii_case(tokens.word())) {
        return Err(
            tokens.error(format!("a UAI solution starts with MPE, not {}", tokens.quoted()))
        );
    }
    let numbers = numbers(&mut tokens, "each word after MPE")?;
    let n = model.variable_count();
    let labels = match &numbers[..] {
        [count, labels @ ..] | [Number { value: 1, .. }, count, labels @ ..]
            if count.value as usize == n && labels.len() == n =>
        {
            labels
        }
        _ => return Err(tokens.error(format!("the model needs the count {n} and {n} labels"))),
    };
    let check = |(v, label): (u32, &Number)| {
        model.check_label(v, label.value).map(|()| label.value).map_err(|why| label.error(why))
    };
    (0..).zip(labels).map(check).collect()
}

fn numbers(tokens: &mut Tokens<&[u8]>, what: &str) -> Result<Vec<Number>, Error> {
    let mut numbers = Vec::new();
    while tokens.advance()? {
        numbers.push(Number { value: tokens.as_count(what)?, line: tokens.word_line() });
    }
    Ok(numbers)
}
