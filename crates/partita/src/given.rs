//! Options given by name, as a dynamically typed front end has them.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use graph_core::Progress;
use graph_io::Format;

use crate::choices::Choice;
use crate::error::{Error, ErrorKind, Result};
use crate::values::{self, FileOr, Further, Radius, Resolution, ScoreObjective, objective};
use crate::{HyperObjective, Labelling};

/// An option's value, before it has its type.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub enum Given {
    Bool(bool),
    Integer(i128),
    Number(f64),
    Text(String),
    Path(PathBuf),
    List(Vec<Given>),
    Options(Vec<(String, Given)>),
    Labels(Labelling),
    Progress(Progress),
    #[cfg(feature = "lp")]
    Solver(std::sync::Arc<dyn qsc::lp::Solver>),
}

impl Given {
    /// The error for a value of `option` that is not `wanted`, by its type or else by its size.
    fn refused(&self, option: &str, wanted: &str, has_type: bool) -> Error {
        let found = match self {
            Self::Bool(value) => value.to_string(),
            Self::Integer(value) => value.to_string(),
            Self::Number(value) => format!("{value:?}"),
            Self::Text(text) => format!("{text:?}"),
            Self::Path(_) => "a path".into(),
            Self::List(items) => format!("{} items", items.len()),
            _ => "something else".into(),
        };
        let kind = if has_type { ErrorKind::Usage } else { ErrorKind::Type };
        Error::new(kind, format!("`{option}` must be {wanted}, found {found}"))
    }

    /// Text that `parse` understands.
    fn parsed<T>(self, option: &str, wanted: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        match &self {
            Self::Text(text) => parse(text).ok_or_else(|| self.refused(option, wanted, true)),
            _ => Err(self.refused(option, wanted, false)),
        }
    }

    pub(crate) fn into_options(self, option: &str) -> Result<Vec<(String, Self)>> {
        match self {
            Self::Options(options) => Ok(options),
            other => Err(other.refused(option, "a set of options", false)),
        }
    }
}

pub(crate) fn unknown(option: &str) -> Error {
    Error::new(ErrorKind::Type, format!("there is no option `{option}`"))
}

/// `path` with the home folder in place of a leading `~`, which no shell has expanded.
pub fn at_home(path: PathBuf) -> PathBuf {
    // As text, since a path's components lack the last slash, which marks a folder.
    let rest = path.to_str().filter(|_| path.starts_with("~")).map(|text| &text[1..]);
    let Some((rest, mut home)) = rest.zip(std::env::home_dir()) else { return path };
    home.as_mut_os_string().push(rest);
    home
}

/// The type of an option.
pub(crate) trait FromGiven: Sized {
    fn from_given(given: Given, option: &str) -> Result<Self>;
}

/// Implements [`FromGiven`] by the patterns that a type takes.
macro_rules! takes {
    ($($type:ty, $wanted:literal: { $($pattern:pat => $value:expr),* })*) => {$(
        impl FromGiven for $type {
            fn from_given(given: Given, option: &str) -> Result<Self> {
                match given {
                    $($pattern => Ok($value),)*
                    other => Err(other.refused(option, $wanted, false)),
                }
            }
        }
    )*};
}

takes! {
    bool, "true or false": { Given::Bool(value) => value }
    f64, "a number": { Given::Number(value) => value, Given::Integer(value) => value as f64 }
    String, "text": { Given::Text(text) => text, Given::Integer(value) => value.to_string() }
    PathBuf, "a path": { Given::Path(path) => at_home(path), Given::Text(text) => at_home(text.into()) }
    Progress, "a progress handle": { Given::Progress(progress) => progress }
    Labelling, "labels or a path": {
        Given::Labels(labels) => labels,
        Given::Path(path) => at_home(path).into(),
        Given::Text(text) => at_home(text.into()).into()
    }
    Further, "true, false or a path": {
        Given::Bool(keep) => keep.into(),
        Given::Path(path) => at_home(path).into(),
        Given::Text(text) => at_home(text.into()).into()
    }
}

#[cfg(feature = "lp")]
takes! {
    std::sync::Arc<dyn qsc::lp::Solver>, "a solver": { Given::Solver(solver) => solver }
}

macro_rules! whole_numbers {
    ($($type:ty),*) => {$(
        impl FromGiven for $type {
            fn from_given(given: Given, option: &str) -> Result<Self> {
                let value = if let Given::Integer(value) = given { Some(value) } else { None };
                value.and_then(|value| value.try_into().ok()).ok_or_else(|| {
                    let wanted = format!("a whole number from 0 to {}", Self::MAX);
                    given.refused(option, &wanted, value.is_some())
                })
            }
        }
    )*};
}

whole_numbers!(u32, u64, usize);

impl<T: Choice> FromGiven for T {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        let names: Vec<_> = T::ALL.iter().map(|choice| choice.1).collect();
        given.parsed(option, &format!("one of {}", names.join(", ")), T::named)
    }
}

impl FromGiven for Format {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        let names: Vec<_> = Self::all().map(Self::name).collect();
        given.parsed(option, &format!("one of {}", names.join(", ")), |name| name.parse().ok())
    }
}

impl FromGiven for char {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        given.parsed(option, values::SEPARATORS, values::separator)
    }
}

impl FromGiven for Duration {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        let seconds = f64::from_given(given.clone(), option)?;
        values::seconds(seconds).ok_or_else(|| given.refused(option, values::SECONDS, true))
    }
}

impl FromGiven for HyperObjective {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        match given {
            Given::Text(_) => given.parsed(option, values::OBJECTIVES, objective),
            _ => f64::from_given(given, option).map(Self::Tau),
        }
    }
}

impl FromGiven for ScoreObjective {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        match given {
            Given::Text(_) => {
                given.parsed(option, &values::score_objectives(), values::score_objective)
            }
            _ => HyperObjective::from_given(given, option).map(Self::Hypergraph),
        }
    }
}

impl FromGiven for Resolution {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        match given {
            Given::Text(text) if text == "auto" => Ok(Self::Auto),
            Given::Text(_) => Err(given.refused(option, "a number or \"auto\"", false)),
            _ => f64::from_given(given, option).map(Self::Given),
        }
    }
}

impl FromGiven for Radius {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        match given {
            Given::Text(_) => given.parsed(option, values::RADII, values::radius),
            _ => u32::from_given(given, option).map(Self::Hops),
        }
    }
}

/// One number, or the two ends.
impl FromGiven for RangeInclusive<usize> {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        match given {
            Given::List(_) => FromGiven::from_given(given, option).map(|(low, high)| low..=high),
            _ => usize::from_given(given, option).map(|only| only..=only),
        }
    }
}

impl<T: FromGiven> FromGiven for Vec<T> {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        let Given::List(items) = given else { return Err(given.refused(option, "a list", false)) };
        items.into_iter().map(|item| T::from_given(item, option)).collect()
    }
}

impl<T: FromGiven> FromGiven for (T, T) {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        match &given {
            Given::List(items) if items.len() == 2 => {
                let item = |i: usize| T::from_given(items[i].clone(), option);
                Ok((item(0)?, item(1)?))
            }
            _ => Err(given.refused(option, "a pair", matches!(given, Given::List(_)))),
        }
    }
}

impl<T: FromGiven> FromGiven for FileOr<T> {
    fn from_given(given: Given, option: &str) -> Result<Self> {
        match given {
            Given::List(_) => Vec::from_given(given, option).map(Self::List),
            _ => PathBuf::from_given(given, option).map(Self::File),
        }
    }
}
