//! Parsers of option values.

use std::ops::RangeInclusive;
use std::time::Duration;

/// A whole number from 1.
pub(crate) fn count(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|&count| count > 0)
        .ok_or_else(|| "must be a whole number from 1".into())
}

/// A finite number from 0.
pub(crate) fn non_negative(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| (0.0..f64::INFINITY).contains(number));
    number.ok_or_else(|| "must be a finite number, 0 or more".into())
}

/// A number strictly between 0 and 1.
pub(crate) fn fraction(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|&number| number > 0.0 && number < 1.0);
    number.ok_or_else(|| "must lie strictly between 0 and 1".into())
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(non_negative(text)?).map_err(|error| error.to_string())
}

/// `4`, or `2..10` with both ends included.
pub(crate) fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (low, high) = text.split_once("..").unwrap_or((text, text));
    match (count(low), count(high.strip_prefix('=').unwrap_or(high))) {
        (Ok(low), Ok(high)) if low <= high => Ok(low..=high),
        _ => {
            Err("must be a whole number from 1, such as 4, or a rising range, such as 2..10".into())
        }
    }
}

/// Two columns, as `A,B`.
pub(crate) fn pair(text: &str) -> Result<(String, String), String> {
    let (first, second) =
        text.split_once(',').ok_or("must be two columns, such as 1,2 or from,to")?;
    Ok((first.trim().into(), second.trim().into()))
}

pub(crate) fn separator(text: &str) -> Result<char, String> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        _ => text
            .parse()
            .map_err(|_| "must be one character, or tab, space, comma or semicolon".into()),
    }
}

/// `strict`, `majority`, `linear`, or the exponent τ.
pub(crate) fn objective(text: &str) -> Result<hmod::Objective, String> {
    match text {
        "strict" => Ok(hmod::Objective::Strict),
        "majority" => Ok(hmod::Objective::Majority),
        "linear" => Ok(hmod::Objective::Linear),
        _ => (non_negative(text).map(hmod::Objective::Tau))
            .map_err(|_| "must be strict, majority, linear, or an exponent from 0".into()),
    }
}
