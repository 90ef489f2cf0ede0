//! Words and numbers of a UAI text, with their lines.

use std::f64::consts::LN_10;
use std::fmt::Display;
use std::io::{ErrorKind, Read};

use crate::Error;

const BUFFER: usize = 1 << 16;
/// The longest word, in bytes.
const MAX_WORD: usize = 1024;

/// Splits a stream at white space of any kind, and skips comments from `#` to the end of the line.
#[derive(Debug)]
pub(super) struct Tokens<R> {
    source: R,
    buffer: Vec<u8>,
    at: usize,
    end: usize,
    exhausted: bool,
    /// The current word in `buffer`, and its line.
    word: std::ops::Range<usize>,
    word_line: usize,
    line: usize,
    after_return: bool,
    /// What the potentials so far show of their decimal mark.
    point: bool,
    comma: bool,
    /// The line of the first potential with a comma, and that potential.
    first_comma: Option<(usize, String)>,
}

impl<R: Read> Tokens<R> {
    pub(super) fn new(source: R) -> Self {
        Self {
            source,
            buffer: vec![0; BUFFER],
            at: 0,
            end: 0,
            exhausted: false,
            word: 0..0,
            word_line: 1,
            line: 1,
            after_return: false,
            point: false,
            comma: false,
            first_comma: None,
        }
    }

    /// The line of the current word.
    pub(super) fn word_line(&self) -> usize {
        self.word_line
    }

    pub(super) fn error(&self, reason: impl Display) -> Error {
        Error::Parse { line: self.word_line, reason: reason.to_string() }
    }

    pub(super) fn word(&self) -> &[u8] {
        &self.buffer[self.word.clone()]
    }

    /// The start of the current word, in quotes and safe to print.
    pub(super) fn quoted(&self) -> String {
        format!("{:?}", String::from_utf8_lossy(self.word()).chars().take(40).collect::<String>())
    }

    /// Makes sure that the buffer holds a longest word and the space after it.
    #[cold]
    fn refill(&mut self) -> Result<(), Error> {
        self.buffer.copy_within(self.at..self.end, 0);
        (self.at, self.end) = (0, self.end - self.at);
        while self.end < 2 * MAX_WORD && !self.exhausted {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.exhausted = true,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    /// Moves to the next word, and returns whether there is one.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        let mut comment = false;
        loop {
            if self.end - self.at < 2 * MAX_WORD && !self.exhausted {
                self.refill()?;
            }
            let rest = &self.buffer[self.at..self.end];
            let Some(&byte) = rest.first() else { return Ok(false) };
            let after_return = std::mem::replace(&mut self.after_return, byte == b'\r');
            match byte {
                b'\n' | b'\r' => {
                    self.line += usize::from(byte == b'\r' || !after_return);
                    comment = false;
                }
                b'#' => comment = true,
                _ if comment => {}
                _ => match space(rest) {
                    0 => break,
                    length => self.at += length - 1,
                },
            }
            self.at += 1;
        }
        let rest = &self.buffer[self.at..self.end.min(self.at + MAX_WORD + 4)];
        let ends = |(i, &byte): (usize, &u8)| {
            !(b'$'..0x80).contains(&byte) && (byte == b'#' || space(&rest[i..]) > 0)
        };
        let length = rest.iter().enumerate().position(ends).unwrap_or(rest.len());
        (self.word, self.word_line) = (self.at..self.at + length, self.line);
        self.at += length;
        if length > MAX_WORD {
            return Err(self.error(format_args!("a word is longer than {MAX_WORD} bytes")));
        }
        Ok(true)
    }

    /// Moves to the next word, which must be there. `what` describes it.
    #[inline]
    pub(super) fn expect(&mut self, what: impl Display) -> Result<(), Error> {
        if self.advance()? {
            return Ok(());
        }
        Err(self.error(format_args!("the file ends before {what}")))
    }

    /// The next word as a whole number.
    #[inline]
    pub(super) fn count(&mut self, what: impl Display) -> Result<u32, Error> {
        self.expect(&what)?;
        self.as_count(what)
    }

    /// The current word as a whole number, which may be written as `2.0`.
    #[inline]
    pub(super) fn as_count(&self, what: impl Display) -> Result<u32, Error> {
        let word = self.word();
        let (digits, rest) = word.split_at(word.iter().take_while(|b| b.is_ascii_digit()).count());
        let whole = match rest {
            [] => true,
            // `2,000` and `2.000` could be two thousand.
            [b'.' | b',', zeros @ ..] => zeros.len() != 3 && zeros.iter().all(|&b| b == b'0'),
            _ => false,
        };
        if digits.is_empty() || !whole {
            let found = self.quoted();
            return Err(self.error(format_args!("{what} must be a whole number, not {found}")));
        }
        let push = |n: u32, digit: &u8| n.checked_mul(10)?.checked_add((digit - b'0').into());
        digits.iter().try_fold(0, push).ok_or_else(|| {
            self.error(format_args!("{what} is {}, above the limit of {}", self.quoted(), u32::MAX))
        })
    }

    /// The logarithm of the next word, a potential. `what` describes it.
    #[inline]
    pub(super) fn log_potential(&mut self, what: impl Display) -> Result<f64, Error> {
        self.expect(&what)?;
        let word = &self.buffer[self.word.clone()];
        self.point = self.point || word.contains(&b'.');
        let text = std::str::from_utf8(word).unwrap_or_default();
        match text.parse::<f64>() {
            Ok(potential) if potential.is_normal() && potential > 0.0 => Ok(potential.ln()),
            _ if text == "0" => Ok(f64::NEG_INFINITY),
            _ => self.unusual_potential(text.to_owned(), &what),
        }
    }

    /// Zero, a decimal comma, an exponent beyond the range of `f64`, or a mistake.
    fn unusual_potential(&mut self, text: String, what: &dyn Display) -> Result<f64, Error> {
        let plain = text.replacen(',', ".", 1).replace('−', "-");
        let (mantissa, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
        let numeric = mantissa.bytes().all(|b| b.is_ascii_digit() || b"+-.".contains(&b));
        let (true, Ok(value), Ok(exponent)) =
            (numeric, mantissa.parse::<f64>(), exponent.parse::<i64>())
        else {
            return Err(self.error(format_args!("{what} must be a number, not {}", self.quoted())));
        };
        if value < 0.0 {
            return Err(self.error(format_args!(
                "{what} is negative ({}): a UAI file holds potentials, not their logarithms",
                self.quoted()
            )));
        }
        if !value.is_normal() && mantissa.bytes().any(|b| (b'1'..=b'9').contains(&b)) {
            return Err(self.error(format_args!("{what} has too many digits: use an exponent")));
        }
        if let Some((whole, fraction)) = text.split_once(',') {
            let grouped = (1..=3).contains(&whole.len())
                && !whole.starts_with('0')
                && fraction.len() == 3
                && fraction.bytes().all(|b| b.is_ascii_digit());
            self.comma |= !grouped;
            if self.first_comma.is_none() {
                self.first_comma = Some((self.word_line, self.quoted()));
            }
        }
        Ok(match plain.parse::<f64>() {
            Ok(potential) if potential.is_normal() => potential.ln(),
            _ => value.abs().ln() + exponent as f64 * LN_10,
        })
    }

    /// Fails if words are left after `what`, or if the commas in potentials were ambiguous.
    pub(super) fn finish(&mut self, what: &str) -> Result<(), Error> {
        if self.advance()? {
            return Err(self.error(format_args!("{} follows {what}", self.quoted())));
        }
        let Some((line, word)) = self.first_comma.take() else { return Ok(()) };
        let doubt = match (self.point, self.comma) {
            (false, true) => return Ok(()),
            (true, _) => "but other potentials have a decimal point",
            (false, false) => "which could mark decimals or thousands",
        };
        let reason = format!("{word} has a comma, {doubt}: write all with a decimal point");
        Err(Error::Parse { line, reason })
    }
}

/// The length of the white space character or byte-order mark that `bytes` starts with, or 0.
#[inline]
fn space(bytes: &[u8]) -> usize {
    match bytes {
        [b' ' | b'\t'..=b'\r' | 0x1a, ..] => 1,
        [0xc2, 0x85 | 0xa0, ..] => 2,
        [0xe2, 0x80, 0x80..=0x8b | 0xa8 | 0xa9 | 0xaf, ..]
        | [0xe2, 0x81, 0x9f, ..]
        | [0xe3, 0x80, 0x80, ..]
        | [0xef, 0xbb, 0xbf, ..] => 3,
        _ => 0,
    }
}
