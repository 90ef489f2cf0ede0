//! Numbers in text: ids, counts and weights.

use std::borrow::Cow;

use crate::error::{Parsed, fault, show};
use crate::{Reader, WeightRange};

/// The value of up to 19 digits with no sign and no leading zero. Only such a name is stored as a
/// number, because only it prints back as it was written.
#[inline]
pub(crate) fn plain_integer(text: &str) -> Option<u64> {
    if !matches!(text.as_bytes(), [b'0'] | [b'1'..=b'9', ..]) || text.len() > 19 {
        return None;
    }
    text.bytes()
        .try_fold(0, |value, b| b.is_ascii_digit().then(|| value * 10 + u64::from(b - b'0')))
}

/// The plain integer that starts at `at`, and where it ends. It reads eight bytes at a time
/// without a branch per digit, and so finds nothing within eight bytes of the end.
#[inline]
pub(crate) fn leading_integer(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let word = u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) ^ (EACH * b'0' as u64);
    let length = ((word.wrapping_add(EACH * 0x76) | word) & (EACH * 0x80)).trailing_zeros() / 8;
    if length == 0 || (word & 0xff == 0 && length > 1) {
        return None;
    }
    // Join neighbouring digits into pairs, fours and then all eight.
    let word = word << (64 - 8 * length);
    let word = (word.wrapping_mul(10) + (word >> 8)) & 0x00ff_00ff_00ff_00ff;
    let word = (word.wrapping_mul(100) + (word >> 16)) & 0x0000_ffff_0000_ffff;
    let mut value = (word.wrapping_mul(10_000) + (word >> 32)) & 0xffff_ffff;
    let mut end = at + length as usize;
    if length == 8 {
        while let Some(digit @ b'0'..=b'9') = bytes.get(end).filter(|_| end - at < 19) {
            value = value * 10 + u64::from(digit - b'0');
            end += 1;
        }
    }
    Some((value, end))
}

/// An integer as pandas (`7.0`), R (`1e+05`), numpy (`7.000e+00`) or a spreadsheet (`7,0`) writes
/// it, in its plain spelling. Leading zeros, as in `007`, make a text no integer.
pub(crate) fn spelled_integer(text: &str) -> Option<Cow<'_, str>> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if let Some((mantissa, exponent)) = unsigned.split_once("e+") {
        let digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
        let value: f64 = text.parse().ok()?;
        let exact = value.fract() == 0.0 && value.abs() < 1e15;
        let shaped = whole.len() == 1 && digits(fraction) && exponent.len() == 2;
        return (shaped && exact).then(|| (value as i64).to_string().into());
    }
    let (whole, zeros) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, "0"));
    plain_integer(whole)?;
    // `1,000` and `1.000` may be a thousand.
    let only_zeros = !matches!(zeros.len(), 0 | 3) && zeros.bytes().all(|b| b == b'0');
    only_zeros.then(|| text[..text.len() - unsigned.len() + whole.len()].into())
}

/// Whether a field looks like a number, with either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    text.bytes().any(|b| b.is_ascii_digit()) && text.replacen(',', ".", 1).parse::<f64>().is_ok()
}

/// Whether a field is a number with digits other than 0 after its point.
pub(crate) fn is_fraction(text: &str) -> bool {
    text.contains('.') && text.parse::<f64>().is_ok_and(|value| value.fract() != 0.0)
}

/// Whether a field is empty, or is how R, pandas, a database or a spreadsheet marks a missing value.
pub(crate) fn is_missing(text: &str) -> bool {
    ["", "na", "nan", "<na>", "n/a", "#n/a", "null", "none"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text))
}

/// A count or an index in a format whose ids are numbers. `field` must be a slice of the file.
pub(crate) fn parse_count(field: Option<&str>, line: &str, what: &str) -> Parsed<usize> {
    let field = field.ok_or_else(|| fault(line, format!("{what} is missing")))?;
    let parsed = field.parse().ok().or_else(|| spelled_integer(field)?.parse().ok());
    parsed.ok_or_else(|| {
        fault(field, format!("{what} must be a whole number from 0 to 2^64, found {}", show(field)))
    })
}

/// A vertex numbered from 1 to `vertices`, as its id from 0.
pub(crate) fn parse_vertex(field: Option<&str>, line: &str, vertices: usize) -> Parsed<u32> {
    let number = parse_count(field, line, "a vertex")?;
    if !(1..=vertices).contains(&number) {
        return Err(fault(
            line,
            format!("vertex {number} is outside the declared range 1 to {vertices}"),
        ));
    }
    Ok(number as u32 - 1)
}

/// Parses weights, and collects the evidence on which decimal mark the file uses.
#[derive(Debug, Clone)]
pub(crate) struct Weights<'a> {
    range: WeightRange,
    /// Whether negative weights will be dealt with later.
    has_remedy: bool,
    decimal_comma: Option<bool>,
    /// The first lines with a point, with a comma that can only be decimal, and with a comma that
    /// may also group thousands.
    point: Option<&'a str>,
    comma: Option<&'a str>,
    unsure: Option<&'a str>,
}

impl<'a> Weights<'a> {
    pub(crate) fn new(options: &Reader) -> Self {
        Self {
            range: options.weight_range,
            has_remedy: options.negative.is_some(),
            decimal_comma: options.decimal_comma,
            point: None,
            comma: None,
            unsure: None,
        }
    }

    /// The weight in `field`, which stands on `line`.
    #[inline]
    pub(crate) fn parse(&mut self, field: &str, line: &'a str) -> Parsed<f64> {
        let weight = self.number(field, line)?;
        self.check(weight, line)
    }

    /// As [`parse`](Self::parse) for an entry of a matrix, where zero means no edge.
    pub(crate) fn parse_entry(&mut self, field: &str, line: &'a str) -> Parsed<Option<f64>> {
        let weight = self.number(field, line)?;
        (weight != 0.0).then(|| self.check(weight, line)).transpose()
    }

    #[inline]
    fn number(&mut self, field: &str, line: &'a str) -> Parsed<f64> {
        if let Some(integer) = plain_integer(field) {
            return Ok(integer as f64);
        }
        let parsed = match self.decimal_comma {
            Some(comma) => ungrouped(field, comma).and_then(|plain| plain.parse().ok()),
            None => field.parse().ok().or_else(|| self.with_comma(field, line)),
        };
        if self.point.is_none() && field.contains('.') {
            self.point = Some(line);
        }
        parsed.ok_or_else(|| {
            let marks = field.contains([',', '.']) && !field.contains(char::is_alphabetic);
            let hint = if is_missing(field) {
                "; see `missing_weight` or `unweighted=true`"
            } else if marks {
                "; `decimal` names the decimal mark, and then thousands may be grouped"
            } else {
                ""
            };
            fault(line, format!("the weight {} is not a number{hint}", show(field)))
        })
    }

    fn with_comma(&mut self, field: &str, line: &'a str) -> Option<f64> {
        let value = field.replacen(',', ".", 1).parse().ok()?;
        let may_group = ungrouped(field, false).is_some();
        (if may_group { &mut self.unsure } else { &mut self.comma }).get_or_insert(line);
        Some(value)
    }

    #[inline]
    pub(crate) fn check(&self, weight: f64, line: &str) -> Parsed<f64> {
        let reason = match self.range {
            _ if !weight.is_finite() => {
                "weights must be finite; see `missing_weight` or `unweighted=true`"
            }
            _ if weight < 0.0 && self.has_remedy => return Ok(weight),
            WeightRange::NonNegative | WeightRange::Positive if weight < 0.0 => {
                "negative weights are not allowed here; `negative` says what to do with them"
            }
            WeightRange::Positive if weight == 0.0 => {
                "weights must be positive here, not zero or negative"
            }
            _ => return Ok(weight),
        };
        Err(fault(line, format!("the weight is {weight}, but {reason}")))
    }

    /// The same, for a table in which a weight of 0 stands for no edge.
    pub(crate) fn allowing_zero(self) -> Self {
        let is_positive = self.range == WeightRange::Positive;
        Self { range: if is_positive { WeightRange::NonNegative } else { self.range }, ..self }
    }

    /// Whether the options get rid of negative weights.
    pub(crate) fn has_remedy(&self) -> bool {
        self.has_remedy
    }

    /// Whether a weight had a point.
    pub(crate) fn has_point(&self) -> bool {
        self.point.is_some()
    }

    /// Adds the evidence from a later stretch of the file.
    pub(crate) fn absorb(&mut self, later: &Self) {
        self.point = self.point.or(later.point);
        self.comma = self.comma.or(later.comma);
        self.unsure = self.unsure.or(later.unsure);
    }

    /// Confirms that the commas were decimal. `semicolons` between fields are evidence that they are.
    pub(crate) fn finish(self, semicolons: bool, notes: &mut Vec<String>) -> Parsed<()> {
        let Some(line) = self.comma.or(self.unsure) else { return Ok(()) };
        if self.point.is_some() || (self.comma.is_none() && !semicolons) {
            let reason = "the comma in this weight may be a decimal mark or may group thousands; say which with `decimal=comma` or `decimal=point`";
            return Err(fault(line, reason));
        }
        notes.push("commas in weights were read as decimal marks".into());
        Ok(())
    }
}

/// The number with a decimal point and without groups of thousands, if its groups are well formed.
fn ungrouped(field: &str, decimal_comma: bool) -> Option<String> {
    let (decimal, group) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let (whole, fraction) = field.split_once(decimal).unwrap_or((field, ""));
    let groups: Vec<_> = whole.split([group, ' ', '\u{a0}', '\u{202f}', '\'']).collect();
    let lead = groups[0].trim_start_matches(['-', '+']);
    let well_formed = (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && groups[1..].iter().all(|g| g.len() == 3);
    let point = if field.contains(decimal) { "." } else { "" };
    (groups.len() == 1 || well_formed).then(|| format!("{}{point}{fraction}", groups.concat()))
}

/// A weight in the fewest digits that read back to the same value.
pub(crate) struct Shortest(pub(crate) f64);

impl std::fmt::Display for Shortest {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // With a point in the mantissa and a sign on the exponent, as GML requires.
        if self.0 == 0.0 || !self.0.is_finite() || (1e-5..1e16).contains(&self.0.abs()) {
            return write!(f, "{}", self.0);
        }
        let text = format!("{:e}", self.0);
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let point = if mantissa.contains('.') { "" } else { ".0" };
        let sign = if exponent.starts_with('-') { "" } else { "+" };
        write!(f, "{mantissa}{point}e{sign}{exponent}")
    }
}

/// Whether a weight has no more digits than its `f64` keeps.
pub(crate) fn fits_f64(text: &str) -> bool {
    if let Ok(whole) = text.parse::<i128>() {
        return whole.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS;
    }
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    let digits = mantissa.trim_matches(|c: char| !matches!(c, '1'..='9'));
    digits.bytes().filter(u8::is_ascii_digit).count() <= 17
}

/// Whether a field could be a date as `yyyymmdd`, or a Unix time from 1980 to 2100 in seconds or
/// in thousandths of that unit. A round number such as 10^9 is a weight.
pub(crate) fn is_timestamp(field: &str) -> bool {
    let Some(value) = plain_integer(field.split_once('.').map_or(field, |(whole, _)| whole)) else {
        return false;
    };
    let is_date = (1900..2100).contains(&(value / 10_000))
        && (1..=12).contains(&(value / 100 % 100))
        && (1..=31).contains(&(value % 100));
    let is_time = |unit: u64| {
        (315_000_000..4_100_000_000).contains(&(value / unit))
            && !(value / unit).is_multiple_of(100_000_000)
    };
    is_date || [1, 1_000, 1_000_000, 1_000_000_000].into_iter().any(is_time)
}
