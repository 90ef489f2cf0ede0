//! Notes on names that may not be what the file's author meant.

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::Names;
use crate::error::{count, show};

/// Tells of names that were kept as written although a reader might expect otherwise.
pub(crate) fn note_surprises(names: &Names, notes: &mut Vec<String>) {
    let texts = names.texts();
    let twin = |text: &str| {
        let value =
            text.parse::<f64>().ok().filter(|value| value.fract() == 0.0 && *value >= 0.0)?;
        names.find_integer(value as u64).map(|v| (show(text), names.name(v)))
    };
    let missing = ["NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "None", "#N/A"];
    if let Some((text, integer)) = texts.iter().find_map(|text| twin(text)) {
        notes.push(format!("{text} and \"{integer}\" are different names"));
    } else if let Some(text) = missing.iter().find(|text| names.find_text(text).is_some()) {
        notes.push(format!("{} is a name like any other, not a missing value", show(text)));
    } else if !texts.is_empty() && texts.len() * 4 < names.integer_count() {
        notes.push(format!(
            "ids are whole numbers but for {}, such as {}",
            count(texts.len(), "name"),
            show(&texts[0])
        ));
    }
    note_lookalikes(names, notes);
    if let Some(text) = texts.iter().find(|text| text.contains('\n')) {
        notes.push(format!("the name {} spans several lines", show(text)));
    }
}

/// Tells of two names that differ only in letter case, kind of space or width of characters.
pub(crate) fn note_lookalikes(names: &Names, notes: &mut Vec<String>) {
    let mut seen = HashMap::default();
    let pair = names.texts().iter().find_map(|text| {
        let plain = if text.is_ascii() {
            text.to_ascii_lowercase()
        } else {
            text.nfkc().collect::<String>().to_lowercase()
        };
        let integer = plain
            .parse()
            .ok()
            .filter(|_| !text.is_ascii())
            .and_then(|value| names.find_integer(value));
        let twin = integer
            .map(|v| names.name(v))
            .or_else(|| seen.insert(plain, &**text).map(Into::into))?;
        Some((show(&twin), show(text)))
    });
    notes.extend(pair.map(|(a, b)| format!("{a} and {b} look alike, but are different names")));
}
