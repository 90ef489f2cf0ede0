//! From bytes to UTF-8 text whose lines end in `\n`.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Fault, Parsed, last_line};
use crate::foreign;

pub(crate) const HAS_NUL: &str = "found a NUL byte: this is a binary file, not text";

/// Refuses binary data. The first `checked` bytes have passed before.
pub(crate) fn check_not_binary(content: &[u8], checked: usize) -> Parsed<()> {
    foreign::check_bytes(content)?;
    let nul = if utf16(content).is_some() {
        memchr::memmem::find(&content[checked..], &[0; 3])
    } else {
        memchr::memchr(0, &content[checked..])
    };
    if let Some(at) = nul {
        let line = last_line(&content[..checked + at]);
        return Err(Fault::on_line(line, HAS_NUL));
    }
    let head = &content[..content.len().min(1024)];
    let controls = head.iter().filter(|&&b| b < 9 || (14..26).contains(&b)).count();
    if utf16(content).is_none() && controls > 2 + head.len() / 50 {
        return Err(Fault::of_file("this is a binary file, not text"));
    }
    Ok(())
}

/// UTF-16 is known by its byte-order mark, or by the zero half of its first characters.
fn utf16(content: &[u8]) -> Option<&'static Encoding> {
    match content {
        [0xff, 0xfe, ..] | [9..=126, 0, 9..=126, 0, 9..=126, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 9..=126, 0, 9..=126, 0, 9..=126, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The encoding that an XML declaration names.
fn declared(content: &[u8]) -> Option<&'static Encoding> {
    let head = content.strip_prefix(b"<?xml")?;
    let head = &head[..memchr::memchr(b'>', head)?];
    let value = &head[memchr::memmem::find(head, b"encoding")?..];
    let label = value.split(|b| matches!(b, b'"' | b'\'')).nth(1)?;
    // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    Encoding::for_label(label).map(Encoding::output_encoding)
}

/// Decodes a whole file. A byte-order mark overrides `chosen`, which overrides a declaration.
pub(crate) fn decode(
    mut content: Vec<u8>,
    chosen: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Parsed<String> {
    let marked = Encoding::for_bom(&content).map(|(encoding, length)| {
        content.drain(..length);
        encoding
    });
    let known = marked.or(chosen).or_else(|| utf16(&content)).or_else(|| declared(&content));
    if let Some(encoding) = known.filter(|&encoding| encoding != UTF_8) {
        let (text, damaged) = encoding.decode_without_bom_handling(&content);
        if damaged {
            let good = text.find('\u{fffd}').unwrap_or(0);
            let reason = format!("the text is not valid {}", encoding.name());
            return Err(Fault::on_line(last_line(&text.as_bytes()[..good]), reason));
        }
        content = text.into_owned().into_bytes();
    }
    unify_line_ends(&mut content);
    let error = match String::from_utf8(content) {
        Ok(text) => return Ok(text),
        Err(error) => error,
    };
    let content = error.as_bytes();
    let line = last_line(&content[..error.utf8_error().valid_up_to()]);
    if known.is_some() || !is_western(content) {
        let reason = "the text is not valid UTF-8; name its encoding with `encoding`, such as windows-1252, windows-1251, gbk or shift_jis";
        return Err(Fault::on_line(line, reason));
    }
    notes.push(format!(
        "line {line} is not UTF-8, so the file was read as Windows-1252 (`encoding` names another)"
    ));
    Ok(WINDOWS_1252.decode_without_bom_handling(content).0.into_owned())
}

/// Western text has its accents among ASCII letters. Other scripts come in long runs of high
/// bytes, and a file that is partly valid UTF-8 is in no one encoding.
fn is_western(content: &[u8]) -> bool {
    let runs = content.split(u8::is_ascii).filter(|run| !run.is_empty());
    let (mut short, mut long) = (0, 0);
    for run in runs {
        if str::from_utf8(run).is_ok() {
            return false;
        }
        *(if run.len() < 3 { &mut short } else { &mut long }) += 1;
    }
    short > 4 * long
}

/// Turns `\r\n` and `\r` into `\n`, and drops the end-of-file mark of DOS.
fn unify_line_ends(content: &mut Vec<u8>) {
    content.pop_if(|last| *last == 0x1a);
    let Some(first) = memchr::memchr(b'\r', content) else { return };
    let (mut kept, mut after_return) = (first, false);
    for i in first..content.len() {
        let byte = content[i];
        content[kept] = if byte == b'\r' { b'\n' } else { byte };
        kept += usize::from(!(after_return && byte == b'\n'));
        after_return = byte == b'\r';
    }
    content.truncate(kept);
}
