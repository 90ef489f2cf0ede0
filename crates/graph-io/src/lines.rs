//! Lines and slices of a text.

/// The line that starts at `at`, without its line end.
pub(crate) fn line_at(text: &str, at: usize) -> &str {
    let rest = &text[at..];
    &rest[..memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len())]
}

/// Where `part`, a slice of `text`, begins in it.
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// Without spaces of any kind, or the byte-order mark of a file that was appended.
#[inline]
pub(crate) fn trimmed(field: &str) -> &str {
    match field.as_bytes() {
        [33..=126] | [33..=126, .., 33..=126] => field,
        _ => field.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}'),
    }
}

/// The lines that are neither blank nor comments, trimmed.
pub(crate) fn content_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().map(trimmed).filter(|line| !line.is_empty() && !line.starts_with(['%', '#']))
}
