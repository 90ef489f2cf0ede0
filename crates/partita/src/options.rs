//! Declaring a set of options once, for its builder methods and for setting them by name.

use crate::error::{Error, Result};

/// Declares a value with one builder method for each option, none of which is set at first. After
/// the type, `| into` makes the method take whatever converts into it.
macro_rules! options {
    (
        $(#[$about:meta])*
        $name:ident { $($(#[$doc:meta])* $option:ident: $type:ty $(| $into:ident)?,)* }
    ) => {
        $(#[$about])*
        #[derive(Debug, Clone, Default)]
        #[must_use]
        pub struct $name {
            $(pub(crate) $option: Option<$type>,)*
        }

        impl $name {
            /// The default options.
            pub fn new() -> Self {
                Self::default()
            }

            $($crate::options::setter! { $(#[$doc])* $option: $type $(| $into)? })*

            /// The names of the options that are set.
            #[allow(dead_code)]
            pub(crate) fn given(&self) -> impl Iterator<Item = &'static str> + use<> {
                [$(self.$option.as_ref().map(|_| stringify!($option)),)*].into_iter().flatten()
            }
        }

        impl $crate::given::FromGiven for $name {
            fn from_given(given: $crate::given::Given, whole: &str) -> $crate::error::Result<Self> {
                let mut options = Self::new();
                for (name, value) in given.into_options(whole)? {
                    match &*name {
                        $(stringify!($option) => {
                            options.$option = Some($crate::given::FromGiven::from_given(value, &name)?);
                        })*
                        _ => return Err($crate::given::unknown(&name)),
                    }
                }
                Ok(options)
            }
        }
    };
}

macro_rules! setter {
    ($(#[$doc:meta])* $option:ident: $type:ty) => {
        $(#[$doc])*
        pub fn $option(self, $option: $type) -> Self {
            Self { $option: Some($option), ..self }
        }
    };
    ($(#[$doc:meta])* $option:ident: $type:ty | into) => {
        $(#[$doc])*
        pub fn $option(self, $option: impl Into<$type>) -> Self {
            Self { $option: Some($option.into()), ..self }
        }
    };
}

/// As [`options!`], adding what every task has: the common options, and `run` for its input.
macro_rules! task {
    ($(#[$about:meta])* $name:ident($input:ident: $takes:ty) { $($options:tt)* }) => {
        $crate::options::task! { @reads[reading] $(#[$about])* $name($input: $takes) { $($options)* } }
    };
    ($(#[$about:meta])* $name:ident($input:ident: $takes:ty) without reading { $($options:tt)* }) => {
        $crate::options::task! { @reads[] $(#[$about])* $name($input: $takes) { $($options)* } }
    };
    (
        @reads[$($reading:ident)?]
        $(#[$about:meta])* $name:ident($input:ident: $takes:ty) { $($options:tt)* }
    ) => {
        $crate::options::options! {
            $(#[$about])*
            $name {
                $($options)*
                /// Also writes the result here. The name's extension chooses among the formats that
                /// the task has, and `-` is standard output.
                output: std::path::PathBuf | into,
                $(
                    /// How to read the input and any labels.
                    $reading: $crate::Reading,
                )?
                /// The seed of all random choices. Default: 0.
                seed: u64,
                /// Watches the work, and can cancel it. An optimiser then reports its best so far.
                progress: $crate::Progress,
            }
        }

        impl $name {
            /// Runs the task on the current rayon thread pool.
            ///
            /// # Errors
            ///
            /// If the options do not go together, the input is bad, or a file cannot be read or
            /// written. Options and outputs are checked before any work is done.
            pub fn run(&self, $input: impl Into<$takes>) -> Result<$crate::Report, $crate::Error> {
                $crate::session::run(self, $input.into(), &$crate::session::Silent)
            }
        }

        impl $crate::session::Common for $name {
            fn settings(&self) -> $crate::session::Settings<'_> {
                $crate::session::Settings {
                    output: self.output.as_deref(),
                    reading: None$(.or(self.$reading.clone()))?.unwrap_or_default(),
                    seed: self.seed.unwrap_or(graph_core::seed::DEFAULT),
                    progress: self.progress.clone().unwrap_or_default(),
                }
            }
        }
    };
}

pub(crate) use {options, setter, task};

/// Applies a builder method if its option was given.
pub(crate) trait With: Sized {
    fn with<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<T> With for T {}

/// Whether a switch is on.
pub(crate) fn is_on(switch: Option<bool>) -> bool {
    switch == Some(true)
}

/// Refuses `option` together with any of `others`. Each comes with whether it is set.
pub(crate) fn excludes(option: (&str, bool), others: &[(&str, bool)]) -> Result<()> {
    match others.iter().find(|other| option.1 && other.1) {
        Some(other) => {
            Err(Error::usage(format!("`{}` cannot be used with `{}`", option.0, other.0)))
        }
        None => Ok(()),
    }
}
