//! Character references, as XML, GML and Pajek use them.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::sync::LazyLock;

use foldhash::HashMap;

/// The characters that HTML has names for, as GML has for those of Latin-1.
static OF_HTML: LazyLock<HashMap<&str, char>> = LazyLock::new(|| {
    let named = |entity: &entities::Entity| {
        Some((entity.entity.strip_prefix('&')?.strip_suffix(';')?, entity.characters.parse().ok()?))
    };
    entities::ENTITIES.iter().filter_map(named).collect()
});

/// The character that `&name;` stands for.
pub(super) fn reference(name: &str) -> Option<char> {
    let code = match name {
        "amp" => return Some('&'),
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        _ if name.starts_with('#') => &name[1..],
        _ => return OF_HTML.get(name).copied(),
    };
    let value = code
        .strip_prefix(['x', 'X'])
        .map_or_else(|| code.parse(), |hex| u32::from_str_radix(hex, 16));
    char::from_u32(value.ok()?).filter(|&c| c != '\0')
}

/// Replaces the references in `text`. Any other ampersand stays.
pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    let mut pieces = text.split('&');
    let mut plain = Cow::Borrowed(pieces.next().unwrap_or_default());
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(name, rest)| Some((reference(name)?, rest)));
        let (first, rest) = known.unwrap_or(('&', piece));
        plain.to_mut().push(first);
        plain.to_mut().push_str(rest);
    }
    plain
}

/// Displays text so that it can stand between double quotes.
pub(super) enum Escaped<'a> {
    /// For XML, which has other characters as they are.
    Xml(&'a str),
    /// For GML, which is ASCII.
    Gml(&'a str),
    /// For Pajek, whose readers disagree on the backslash.
    Pajek(&'a str),
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Xml(text) | Self::Gml(text) | Self::Pajek(text)) = self;
        text.chars().try_for_each(|c| match (c, self) {
            ('&', Self::Pajek(_)) if !text.contains(';') => f.write_char(c),
            ('&', _) => f.write_str("&amp;"),
            ('"', _) => f.write_str("&quot;"),
            ('<', Self::Xml(_)) => f.write_str("&lt;"),
            ('>', Self::Xml(_)) => f.write_str("&gt;"),
            (..' ', _) | ('\\', Self::Pajek(_)) | ('\x7f'.., Self::Gml(_)) => {
                write!(f, "&#{};", u32::from(c))
            }
            _ => f.write_char(c),
        })
    }
}
