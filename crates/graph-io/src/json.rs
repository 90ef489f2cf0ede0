//! What HIF and node-link JSON share: objects whose values stay text until they are needed.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::error::{Fault, Parsed, last_line};
use crate::limits;
use crate::lines::offset_in;
use crate::numbers::{plain_integer, spelled_integer};
use crate::records::{Kind, Records};

/// An object's keys, and the text of their values.
#[derive(Default)]
pub(crate) struct Fields<'a>(pub(crate) Vec<(Cow<'a, str>, &'a str)>);

impl<'de: 'a, 'a> Deserialize<'de> for Fields<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Key<'a>(#[serde(borrow)] Cow<'a, str>);
        struct OnlyMap;
        impl<'de> Visitor<'de> for OnlyMap {
            type Value = Fields<'de>;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }
            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Fields<'de>, A::Error> {
                let mut fields = Vec::new();
                while let Some((Key(key), value)) = map.next_entry::<Key<'de>, &RawValue>()? {
                    fields.push((key, value.get()));
                }
                Ok(Fields(fields))
            }
        }
        deserializer.deserialize_map(OnlyMap)
    }
}

impl<'a> Fields<'a> {
    /// The value of a key, unless it is null.
    pub(crate) fn get(&self, key: &str) -> Option<&'a str> {
        self.0
            .iter()
            .find(|field| field.0 == key)
            .map(|field| field.1)
            .filter(|value| *value != "null")
    }

    /// As [`get`](Self::get), and removes the key.
    pub(crate) fn take(&mut self, key: &str) -> Option<&'a str> {
        let value = self.get(key);
        self.0.retain(|field| field.0 != key);
        value
    }

    /// Gives these values to `item`.
    pub(crate) fn keep(&self, records: &mut Records, item: u32) {
        for (name, value) in &self.0 {
            let kind = match value.as_bytes() {
                [b'"', ..] => Kind::Text,
                [b't' | b'f', ..] => Kind::Boolean,
                [b'-' | b'0'..=b'9', ..] => Kind::Integer,
                _ => Kind::Nested,
            };
            records.add(item, name, kind, false, &unquoted(value));
        }
    }
}

/// The content of a string, or any other value as it is written.
pub(crate) fn unquoted(value: &str) -> Cow<'_, str> {
    match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if !inner.contains('\\') => inner.into(),
        Some(inner) => serde_json::from_str::<String>(value).map_or(inner.into(), Cow::Owned),
        None => value.into(),
    }
}

/// An id as a name. A list, which is a tuple of NetworkX's, is on one line however it was indented.
pub(crate) fn spelled(id: &str) -> Cow<'_, str> {
    match id.as_bytes() {
        [b'"', ..] => unquoted(id),
        [b'[' | b'{', ..] => {
            serde_json::from_str::<Value>(id).map_or(id.into(), |id| id.to_string().into())
        }
        _ => spelled_integer(id).unwrap_or(id.into()),
    }
}

/// Parses `part`, a slice of `text`, which is to be in some `format`.
pub(crate) fn parse<'a, T: Deserialize<'a>>(part: &'a str, text: &str, format: &str) -> Parsed<T> {
    serde_json::from_str(part).map_err(|error| {
        let above = &text.as_bytes()[..offset_in(text, part)];
        let cause =
            error.to_string().replace(&format!(" at line {} column", error.line()), ", at column");
        Fault::on_line(
            last_line(above) + error.line().max(1) - 1,
            format!("not valid {format}: {cause}"),
        )
    })
}

/// Refuses deep nesting, which the parser passes over in values that stay text.
pub(crate) fn check_nesting(text: &str) -> Parsed<()> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if std::mem::take(&mut escaped) => {}
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => {
                limits::check_depth(depth, &text[at..])?;
                depth += 1;
            }
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// Replaces the words that Python writes for numbers that JSON lacks.
pub(crate) fn mend_numbers(text: &mut String) {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return;
    }
    let (mut mended, mut in_string) = (String::with_capacity(text.len()), false);
    for piece in text.split_inclusive('"') {
        match in_string {
            true => mended.push_str(piece),
            false => mended.push_str(&piece.replace("NaN", "null").replace("Infinity", "1e999")),
        }
        let backslashes = piece.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        in_string ^= backslashes.is_multiple_of(2);
    }
    *text = mended;
}

/// A name as an id: a number if it is a plain integer, and else a string.
pub(crate) fn id_of(name: &str) -> String {
    if plain_integer(name).is_some() { name.into() } else { Value::from(name).to_string() }
}

/// Keeps the `id` of the vertex `v`, where its name would not give it back.
pub(crate) fn keep_id(vertices: &mut Records, v: u32, id: &str) {
    let name = spelled(id);
    if id.starts_with('"') == plain_integer(&name).is_some() {
        vertices.add(v, "id", Kind::Nested, true, id);
    }
}

/// The id to write for the vertex `v`, which has this `name`.
pub(crate) fn vertex_id(vertices: &Records, v: u32, name: &str) -> String {
    let kept =
        vertices.of(v).find(|(_, key, _)| key.is_own && key.name == "id").map(|value| value.2);
    kept.filter(|id| *id == name || spelled(id) == name).map_or_else(|| id_of(name), String::from)
}

/// The values of `item` as the fields of an object: its format's own, or the others.
pub(crate) fn fields(records: &Records, item: u32, own: bool) -> impl Iterator<Item = String> {
    let values =
        records.of(item).filter(move |(_, key, _)| key.is_own == own && !(own && key.name == "id"));
    values.map(|(_, key, text)| match key.kind {
        Kind::Text => format!("{}: {}", Value::from(&*key.name), Value::from(text)),
        _ => format!("{}: {text}", Value::from(&*key.name)),
    })
}

pub(crate) fn object(fields: impl IntoIterator<Item = String>) -> String {
    format!("{{{}}}", fields.into_iter().collect::<Vec<_>>().join(", "))
}

/// Writes a further key of the outermost object, whose value is a list.
pub(crate) fn write_list(
    out: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = String>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    for (i, item) in items.enumerate() {
        write!(out, "{}\n    {item}", if i == 0 { "" } else { "," })?;
    }
    write!(out, "\n  ]")
}
