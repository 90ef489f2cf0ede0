//! The options that are one of a few names, which all front ends share.

/// A type whose values have names.
pub(crate) trait Choice: Copy + PartialEq + Send + Sync + 'static {
    /// Each value, its name, and a line about it.
    const ALL: &'static [(Self, &'static str, &'static str)];

    /// Other names, each with the one that it stands for.
    const ALIASES: &'static [(&'static str, &'static str)];

    /// An underscore may stand for a hyphen.
    fn named(name: &str) -> Option<Self> {
        let name = name.replace('_', "-");
        let name =
            Self::ALIASES.iter().find(|alias| alias.0 == name).map_or(&*name, |alias| alias.1);
        Self::ALL.iter().find(|choice| choice.1 == name).map(|choice| choice.0)
    }

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|choice| choice.0 == self).map_or("", |choice| choice.1)
    }
}

/// Names the values of an enum. After `pub enum`, it also declares the enum.
macro_rules! choices {
    ($(#[$about:meta])* pub enum $name:ident { $($value:ident $word:literal $(or $alias:literal)? $help:literal,)* }) => {
        $(#[$about])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!($help, ".")] $value,)*
        }

        $crate::choices::choices! { $name { $($value $word $(or $alias)? $help,)* } }
    };
    ($type:ty { $($value:ident $word:literal $(or $alias:literal)? $help:literal,)* }) => {
        impl $crate::choices::Choice for $type {
            const ALL: &'static [(Self, &'static str, &'static str)] =
                &[$((Self::$value, $word, $help),)*];
            const ALIASES: &'static [(&'static str, &'static str)] = &[$($(($alias, $word),)?)*];
        }
    };
}

pub(crate) use choices;
