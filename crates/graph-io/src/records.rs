//! Named values of vertices, of edges or of a whole network, in a form that all formats share.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::numbers::Shortest;

/// The type of a value, whose text is spelled the same whatever format it came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `true` or `false`.
    Boolean,
    Integer,
    /// With a decimal point, or else `NaN`, `INF` or `-INF`.
    Real,
    Text,
    /// A list or markup, in the syntax of its format.
    Nested,
}

impl Kind {
    /// The value that `text` spells: of this kind if it can be, and else text.
    fn spell(self, text: &str) -> (Self, Cow<'_, str>) {
        let bare = text.trim_ascii();
        let is = |word: &str| bare.eq_ignore_ascii_case(word);
        match (self, bare.parse::<i128>(), bare.parse::<f64>()) {
            (Self::Boolean, ..) if is("true") || is("1") => (self, "true".into()),
            (Self::Boolean, ..) if is("false") || is("0") => (self, "false".into()),
            (Self::Integer, Ok(integer), _) => (self, integer.to_string().into()),
            (Self::Real, Ok(integer), _) => (self, format!("{integer}.0").into()),
            (Self::Integer | Self::Real, _, Ok(real)) => (Self::Real, spell_real(bare, real)),
            (Self::Nested, ..) => (self, text.into()),
            _ => (Self::Text, text.into()),
        }
    }
}

/// A real number as XML, GML and JSON all take it, with its own digits where they do.
fn spell_real(text: &str, value: f64) -> Cow<'_, str> {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let parts = text.strip_prefix('-').unwrap_or(text).split_once('.');
    match parts {
        _ if value.is_nan() => "NaN".into(),
        _ if value.is_infinite() => if value > 0.0 { "INF" } else { "-INF" }.into(),
        Some((whole, fraction))
            if digits(whole) && digits(fraction) && (whole == "0" || !whole.starts_with('0')) =>
        {
            text.into()
        }
        _ => {
            let shortest = Shortest(value).to_string();
            if shortest.contains('.') { shortest } else { shortest + ".0" }.into()
        }
    }
}

/// An attribute. One name may have several keys, of different kinds.
#[derive(Debug, Clone)]
pub(crate) struct Key {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    /// Whether its format has a place of its own for it, as GraphML has for an edge's `id`.
    pub(crate) is_own: bool,
    /// The value of the items that have none.
    pub(crate) default: Option<String>,
    /// What else its format needs to declare it again.
    pub(crate) declaration: String,
}

#[derive(Debug, Clone, Copy)]
struct Entry {
    item: u32,
    key: u32,
    start: usize,
    end: usize,
}

/// The values of numbered items. They can be looked up once they are [sorted](Self::sort).
#[derive(Debug, Clone, Default)]
pub(crate) struct Records {
    pub(crate) keys: Vec<Key>,
    by_name: HashMap<String, Vec<u32>>,
    entries: Vec<Entry>,
    text: String,
}

impl Records {
    /// The key that is so described, which is added if it is new.
    pub(crate) fn key(&mut self, name: &str, kind: Kind, is_own: bool) -> u32 {
        let fits = |&&key: &&u32| {
            (self.keys[key as usize].kind, self.keys[key as usize].is_own) == (kind, is_own)
        };
        if let Some(&key) = self.by_name.get(name).into_iter().flatten().find(fits) {
            return key;
        }
        let key = self.keys.len() as u32;
        self.by_name.entry(name.into()).or_default().push(key);
        self.keys.push(Key {
            name: name.into(),
            kind,
            is_own,
            default: None,
            declaration: String::new(),
        });
        key
    }

    /// Gives `item` the value in `text`, which claims to be of some `kind`, and returns its key. A
    /// blank is no number and no boolean, but their absence.
    pub(crate) fn add(
        &mut self,
        item: u32,
        name: &str,
        kind: Kind,
        is_own: bool,
        text: &str,
    ) -> Option<u32> {
        if !matches!(kind, Kind::Text | Kind::Nested) && text.trim_ascii().is_empty() {
            return None;
        }
        let (kind, text) = kind.spell(text);
        let key = self.key(name, kind, is_own);
        self.push(item, key, &text);
        Some(key)
    }

    /// Makes `text` the value of the items that have none under `name`.
    pub(crate) fn set_default(&mut self, name: &str, kind: Kind, text: &str) {
        if kind == Kind::Text || !text.trim_ascii().is_empty() {
            let (kind, text) = kind.spell(text);
            let key = self.key(name, kind, false);
            self.keys[key as usize].default = Some(text.into());
        }
    }

    /// Adds a value that is spelled as its key's kind requires.
    pub(crate) fn push(&mut self, item: u32, key: u32, text: &str) {
        let start = self.text.len();
        self.text.push_str(text);
        self.entries.push(Entry { item, key, start, end: self.text.len() });
    }

    /// Puts the values in the order of their items, which get new numbers from `renumber`.
    pub(crate) fn sort(&mut self, renumber: impl Fn(u32) -> u32) {
        self.entries.iter_mut().for_each(|entry| entry.item = renumber(entry.item));
        self.entries.sort_by_key(|entry| entry.item);
    }

    /// Every value, with its item and its key.
    pub(crate) fn all(&self) -> impl Iterator<Item = (u32, u32, &str)> {
        self.entries.iter().map(|entry| (entry.item, entry.key, &self.text[entry.start..entry.end]))
    }

    /// The values of `item`, each with its key's number and its key. Defaults are not among them.
    pub(crate) fn of(&self, item: u32) -> impl Iterator<Item = (u32, &Key, &str)> + Clone {
        let first = self.entries.partition_point(|entry| entry.item < item);
        let entries = self.entries[first..].iter().take_while(move |entry| entry.item == item);
        entries.map(|entry| {
            (entry.key, &self.keys[entry.key as usize], &self.text[entry.start..entry.end])
        })
    }

    /// The first value under `name` of each of so many `items`, or else the default.
    pub(crate) fn column(&self, name: &str, items: usize) -> Vec<Option<&str>> {
        let keys = self.by_name.get(name).map_or(&[][..], Vec::as_slice);
        let default = keys.iter().find_map(|&key| self.keys[key as usize].default.as_deref());
        let mut values = vec![default; items];
        for entry in self.entries.iter().rev().filter(|entry| keys.contains(&entry.key)) {
            values[entry.item as usize] = Some(&self.text[entry.start..entry.end]);
        }
        values
    }

    /// The name of the key that is called `name`, in this or else in any letter case.
    pub(crate) fn find(&self, name: &str) -> Option<&str> {
        let names = || self.keys.iter().map(|key| &*key.name);
        names()
            .find(|found| *found == name)
            .or_else(|| names().find(|found| found.eq_ignore_ascii_case(name)))
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// Whether an item has two values under `name`.
    pub(crate) fn has_twice(&self, name: &str) -> bool {
        let named = self.entries.iter().filter(|entry| self.keys[entry.key as usize].name == name);
        !named.is_sorted_by(|a, b| a.item != b.item)
    }

    /// The same without the values under `name`.
    pub(crate) fn without(&self, name: &str) -> Self {
        let mut rest = Self::default();
        let keys: Vec<_> = (self.keys.iter())
            .map(|key| (key.name != name).then(|| rest.adopt(key.clone())))
            .collect();
        for (item, key, text) in self.all() {
            if let Some(key) = keys[key as usize] {
                rest.push(item, key, text);
            }
        }
        rest
    }

    /// As [`key`](Self::key), with a default and a declaration.
    pub(crate) fn adopt(&mut self, key: Key) -> u32 {
        let number = self.key(&key.name, key.kind, key.is_own);
        let adopted = &mut self.keys[number as usize];
        (adopted.default, adopted.declaration) =
            (key.default.or(adopted.default.take()), key.declaration);
        number
    }
}
