//! Numbers as people and Fortran write them.

use crate::Error;
use crate::lp::model::as_bound;

/// Reads the numbers of one file, and watches that its commas are decimal commas.
#[derive(Debug, Default)]
pub(in crate::lp) struct Numbers {
    /// The first number with a comma, and its line.
    comma: Option<(usize, String)>,
    /// Some comma cannot be a thousands separator.
    comma_is_decimal: bool,
    /// The line of the first number with digits after a point.
    point: Option<usize>,
}

/// A word of the file for a message: quoted, and cut short.
pub(super) fn quote(word: &str) -> String {
    let short: String = word.chars().take(40).collect();
    format!("{short:?}{}", if short.len() < word.len() { "..." } else { "" })
}

impl Numbers {
    /// A number that may be infinite.
    pub(in crate::lp) fn bound(&mut self, word: &str, line: usize) -> Result<f64, String> {
        let value = word.parse::<f64>().ok().or_else(|| self.unusual(word, line));
        let fraction = |(_, rest): (&str, &str)| rest.starts_with(|c: char| c.is_ascii_digit());
        if self.point.is_none() && word.split_once('.').is_some_and(fraction) {
            self.point = Some(line);
        }
        let value = value.filter(|value| !value.is_nan());
        value.map(as_bound).ok_or_else(|| format!("{} is not a number", quote(word)))
    }

    /// A finite number.
    pub(in crate::lp) fn coefficient(&mut self, word: &str, line: usize) -> Result<f64, String> {
        let value = Some(self.bound(word, line)?).filter(|value| value.is_finite());
        value.ok_or_else(|| format!("{} is too large: the limit is below 1e20", quote(word)))
    }

    fn unusual(&mut self, word: &str, line: usize) -> Option<f64> {
        let value =
            word.replace(',', ".").replace(['d', 'D'], "e").replace('−', "-").parse().ok()?;
        if let Some((whole, rest)) = word.trim_start_matches(['+', '-', '−']).split_once(',') {
            let groups = (1..=3).contains(&whole.len())
                && !whole.starts_with('0')
                && rest.len() == 3
                && rest.bytes().all(|byte| byte.is_ascii_digit());
            self.comma_is_decimal |= !groups;
            self.comma.get_or_insert_with(|| (line, quote(word)));
        }
        Some(value)
    }

    /// Fails if the file leaves open what its commas mean.
    pub(in crate::lp) fn finish(self) -> Result<(), Error> {
        let Some((line, word)) = self.comma else { return Ok(()) };
        let problem = match self.point {
            Some(other) => format!("{word} has a comma, but line {other} has a decimal point"),
            None if self.comma_is_decimal => return Ok(()),
            None => format!("the comma in {word} may mark decimals or thousands"),
        };
        let reason = format!("{problem}; write numbers with a point and no thousands separator");
        Err(Error::Parse { line, reason })
    }
}
