//! Walking and writing XML, on `quick-xml`. No entity is ever expanded or fetched.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Write};

use quick_xml::events::{BytesStart, Event};

use super::markup::{Escaped, reference};
use crate::annotated::Annotated;
use crate::error::{Fault, Parsed, fault, show};
use crate::limits;
use crate::records::{Kind, Records};

/// A cursor within the open elements.
pub(super) struct Xml<'a> {
    text: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    depth: usize,
    /// Whether a comment or stray text was passed over.
    pub(super) has_remarks: bool,
}

/// An element that has just opened.
pub(super) struct Element<'a> {
    tag: BytesStart<'a>,
    /// The text from its start.
    pub(super) at: &'a str,
}

fn malformed(at: &str, error: impl Display) -> Fault {
    fault(at, format!("the XML is not well formed: {error}"))
}

impl<'a> Xml<'a> {
    /// The cursor within the root element, and that element.
    pub(super) fn root(text: &'a str) -> Parsed<(Self, Element<'a>)> {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let mut xml = Self { text, reader, depth: 0, has_remarks: false };
        let root = xml.child()?.ok_or_else(|| Fault::of_file("the XML has no element"))?;
        Ok((xml, root))
    }

    fn rest(&self, position: u64) -> &'a str {
        (0..=position as usize).rev().find_map(|at| self.text.get(at..)).unwrap_or(self.text)
    }

    fn event(&mut self) -> Parsed<(Event<'a>, &'a str)> {
        let at = self.rest(self.reader.buffer_position());
        let event = self.reader.read_event();
        let event =
            event.map_err(|error| malformed(self.rest(self.reader.error_position()), error))?;
        match event {
            Event::Start(_) => {
                limits::check_depth(self.depth, at)?;
                self.depth += 1;
            }
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => {
                return Err(fault(at, "the file ends inside an element; it may be truncated"));
            }
            _ => {}
        }
        Ok((event, at))
    }

    /// Opens the next child of the innermost open element, or else closes that element.
    pub(super) fn child(&mut self) -> Parsed<Option<Element<'a>>> {
        loop {
            match self.event()? {
                (Event::Start(tag), at) => return Ok(Some(Element { tag, at })),
                (Event::End(_) | Event::Eof, _) => return Ok(None),
                (Event::Decl(_), _) => {}
                (Event::Text(text), _) if text.trim_ascii().is_empty() => {}
                _ => self.has_remarks = true,
            }
        }
    }

    /// Closes the innermost open element, and returns its text or else the markup in it.
    pub(super) fn content(&mut self) -> Parsed<(Kind, Cow<'a, str>)> {
        let (start, depth) = (self.rest(self.reader.buffer_position()), self.depth);
        let (mut text, mut is_nested) = (Cow::Borrowed(""), false);
        loop {
            let (event, at) = self.event()?;
            let piece = match event {
                Event::End(_) if self.depth < depth && is_nested => {
                    return Ok((Kind::Nested, start[..start.len() - at.len()].into()));
                }
                Event::End(_) if self.depth < depth => return Ok((Kind::Text, text)),
                Event::Text(piece) => piece.into_inner(),
                Event::CData(piece) => piece.into_inner(),
                Event::GeneralRef(name) => {
                    let unknown = || fault(at, format!("unknown entity {}", show(&name)));
                    let is_xml = name.starts_with('#')
                        || ["amp", "lt", "gt", "quot", "apos"].contains(&&*name);
                    reference(&name).filter(|_| is_xml).ok_or_else(unknown)?.to_string().into()
                }
                other => {
                    is_nested |= matches!(other, Event::Start(_));
                    continue;
                }
            };
            text += piece;
        }
    }

    /// Closes `element`, which is the innermost open one, and returns its markup.
    pub(super) fn whole(&mut self, element: &Element<'a>) -> Parsed<&'a str> {
        self.content()?;
        let after = self.rest(self.reader.buffer_position());
        Ok(&element.at[..element.at.len() - after.len()])
    }

    /// Refuses anything after the root element, which has closed.
    pub(super) fn end(mut self) -> Parsed<bool> {
        match self.child()? {
            Some(element) => Err(second_graph(&element)),
            None => Ok(self.has_remarks),
        }
    }
}

pub(super) fn second_graph(element: &Element<'_>) -> Fault {
    fault(element.at, "a second graph starts here; save each in a file of its own")
}

impl Element<'_> {
    /// The name without its prefix.
    pub(super) fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// The attributes, as they are written.
    pub(super) fn raw_attributes(&self) -> &str {
        self.tag.attributes_raw()
    }

    fn attributes(&self) -> impl Iterator<Item = Parsed<(&str, Cow<'_, str>)>> {
        self.tag.attributes().map(|found| {
            let found = found.map_err(|error| malformed(self.at, error))?;
            let value = match found.value {
                Cow::Borrowed(raw) => quick_xml::escape::unescape(raw),
                Cow::Owned(raw) => {
                    quick_xml::escape::unescape(&raw).map(|text| text.into_owned().into())
                }
            };
            Ok((found.key.into_inner(), value.map_err(|error| malformed(self.at, error))?))
        })
    }

    pub(super) fn get(&self, name: &str) -> Parsed<Option<Cow<'_, str>>> {
        let found =
            self.attributes().find(|found| !found.as_ref().is_ok_and(|(key, _)| *key != name));
        Ok(found.transpose()?.map(|(_, value)| value))
    }

    pub(super) fn required(&self, name: &str) -> Parsed<Cow<'_, str>> {
        self.get(name)?.ok_or_else(|| fault(self.at, format!("this element has no {name}")))
    }

    /// An attribute that is one of the words in `meanings`.
    pub(super) fn flag(&self, name: &str, meanings: &[(&str, bool)]) -> Parsed<Option<bool>> {
        let Some(value) = self.get(name)? else { return Ok(None) };
        let found = meanings.iter().find(|meaning| meaning.0.eq_ignore_ascii_case(&value));
        let (no, yes) = (meanings[0].0, meanings[1].0);
        let wrong =
            || fault(self.at, format!("{name} must be {no} or {yes}, found {}", show(&value)));
        found.map(|meaning| Some(meaning.1)).ok_or_else(wrong)
    }

    /// Gives `item` the element's attributes, but for the `known` ones, as its format's own.
    pub(super) fn keep_others(
        &self,
        known: &[&str],
        records: &mut Records,
        item: u32,
    ) -> Parsed<()> {
        for found in self.attributes() {
            let (name, value) = found?;
            if !known.contains(&name) {
                records.add(item, name, Kind::Text, true, &value);
            }
        }
        Ok(())
    }
}

/// The kind of value that GraphML or GEXF calls so.
pub(super) fn kind(name: &str) -> Kind {
    match &*name.to_ascii_lowercase() {
        "boolean" => Kind::Boolean,
        "byte" | "short" | "int" | "integer" | "long" => Kind::Integer,
        "float" | "double" => Kind::Real,
        _ => Kind::Text,
    }
}

/// What GraphML and GEXF call the type of each key. They differ in their word for a `small` integer.
pub(super) fn types(records: &Records, small: &'static str) -> Vec<&'static str> {
    let name = |kind| match kind {
        Kind::Boolean => "boolean",
        Kind::Integer => small,
        Kind::Real => "double",
        Kind::Text | Kind::Nested => "string",
    };
    let mut types: Vec<_> = records.keys.iter().map(|key| name(key.kind)).collect();
    let defaults =
        (0..).zip(&records.keys).filter_map(|(i, key)| Some((0, i, key.default.as_deref()?)));
    for (_, key, text) in records.all().chain(defaults) {
        if types[key as usize] == small && text.parse::<i32>().is_err() {
            types[key as usize] = "long";
        }
    }
    types
}

/// Refuses what XML cannot hold, and writes the declaration and the start of the `root` element,
/// which has the `usual` attributes unless a file of this format had its own.
pub(super) fn write_start(
    out: &mut dyn Write,
    network: &Annotated<'_>,
    root: &str,
    usual: &str,
    is_native: bool,
) -> io::Result<()> {
    let is_forbidden = |c: char| {
        (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    if let Some(text) = network.texts().find(|text| text.contains(is_forbidden)) {
        let reason = format!("the text {} has a character that XML cannot hold", show(text));
        return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
    }
    let own = if is_native { network.kept.root.trim_ascii_end() } else { "" };
    write!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<{root}")?;
    for attribute in usual.split(' ') {
        let name = attribute.split_inclusive('=').next().unwrap_or(attribute);
        if !own
            .split_ascii_whitespace()
            .any(|word| word.starts_with(name) || name.strip_suffix('=') == Some(word))
        {
            write!(out, " {attribute}")?;
        }
    }
    writeln!(out, "{own}>")
}

/// Writes the values of `item` that are its element's own attributes, but for those in `except`.
pub(super) fn write_own(
    out: &mut dyn Write,
    records: &Records,
    item: u32,
    except: &[&str],
) -> io::Result<()> {
    let own = records.of(item).filter(|(_, key, _)| key.is_own && key.kind != Kind::Nested);
    own.filter(|(_, key, _)| !except.contains(&&*key.name))
        .try_for_each(|(_, key, text)| write!(out, " {}=\"{}\"", key.name, Escaped::Xml(text)))
}
