//! Parsing this process's lines of an edge list.

use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use crate::input::open;
use crate::{Error, Input};

/// Edges in a batch, which is sent in one round and then freed.
const BATCH: usize = 1 << 18;
const MAX_LINE: u64 = 1 << 20;
const FORM: &str = "a distributed run needs two integer ids and perhaps a weight on each line; \
                    `partita convert --numbered` writes that form";

#[derive(Default)]
pub(super) struct Batch {
    pub(super) edges: Vec<(u32, u32)>,
    /// Empty if no weights are read.
    pub(super) weights: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Edges {
    pub(super) batches: Vec<Batch>,
    /// Whether the lines have a third column, once there is one.
    pub(super) weighted: Option<bool>,
}

impl Edges {
    /// Reads the lines that start within this process's byte range, or all of its shard.
    pub(super) fn read(input: &Input, own: usize, count: usize) -> Result<Self, Error> {
        let mut edges = Self::default();
        for path in input.files()? {
            let size = open(&path)?.1;
            let cut = |i: usize| (u128::from(size) * i as u128 / count as u128) as u64;
            edges.read_range(&path, if input.shared { cut(own)..cut(own + 1) } else { 0..size })?;
        }
        Ok(edges)
    }

    fn read_range(&mut self, path: &Path, range: Range<u64>) -> Result<(), Error> {
        let failed = |error| Error::file(path, error);
        let mut reader = BufReader::with_capacity(1 << 16, open(path)?.0);
        let mut at = range.start.saturating_sub(1);
        if range.start > 0 {
            reader.seek(SeekFrom::Start(at)).map_err(failed)?;
            at += reader.skip_until(b'\n').map_err(failed)? as u64;
        }
        let mut line = Vec::new();
        while at < range.end {
            line.clear();
            let length = reader.by_ref().take(MAX_LINE).read_until(b'\n', &mut line);
            let length = length.map_err(failed)? as u64;
            let added = match length {
                0 => Err("the file became shorter while it was read".into()),
                MAX_LINE => Err(format!("the line is too long: {FORM}")),
                _ => self.add(line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&line)),
            };
            if let Err(reason) = added {
                let (file, line) = (path.display().to_string(), line_at(path, at));
                return Err(Error::Input { file, line, reason });
            }
            at += length;
        }
        Ok(())
    }

    fn add(&mut self, line: &[u8]) -> Result<(), String> {
        let line = line.trim_ascii();
        if matches!(line, [] | [b'#' | b'%', ..]) {
            let declares = [&b"%%MatrixMarket"[..], b"% bip"].iter().any(|s| line.starts_with(s));
            return if declares { Err(FORM.into()) } else { Ok(()) };
        }
        let commas = line.contains(&b',');
        let fields = line.split(|&b| if commas { b == b',' } else { b == b' ' || b == b'\t' });
        let mut fields = fields.map(<[u8]>::trim_ascii).filter(|field| commas || !field.is_empty());
        let refuse = || {
            let text: String = String::from_utf8_lossy(line).chars().take(60).collect();
            format!("found {text:?}, but {FORM}")
        };
        let (Some(u), Some(v), weight, None) =
            (fields.next(), fields.next(), fields.next(), fields.next())
        else {
            return Err(refuse());
        };
        let (Some(u), Some(v)) = (id(u), id(v)) else {
            let is_header = u.eq_ignore_ascii_case(b"source")
                && v.eq_ignore_ascii_case(b"target")
                && weight.is_none_or(|name| name.eq_ignore_ascii_case(b"weight"));
            return if is_header { Ok(()) } else { Err(refuse()) };
        };
        if *self.weighted.get_or_insert(weight.is_some()) != weight.is_some() {
            return Err("some lines have a weight and others do not".into());
        }
        if self.batches.last().is_none_or(|batch| batch.edges.len() == BATCH) {
            self.batches.push(Batch { edges: Vec::with_capacity(BATCH), weights: Vec::new() });
        }
        let last = self.batches.len() - 1;
        self.batches[last].edges.push((u, v));
        if let Some(weight) = weight {
            let text = String::from_utf8_lossy(weight);
            let value = text.parse().ok().filter(|weight| (0.0..f64::INFINITY).contains(weight));
            let reason = || format!("a weight must be a finite number, 0 or more, found {text:?}");
            self.batches[last].weights.push(value.ok_or_else(reason)?);
        }
        Ok(())
    }
}

/// A whole number below 2³² − 1. `007` is refused, since it could be another name than `7`.
fn id(field: &[u8]) -> Option<u32> {
    if matches!(field, [] | [b'0', _, ..]) {
        return None;
    }
    let push =
        |id: u32, &byte: &u8| id.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?);
    field.iter().try_fold(0, push).filter(|&id| id < u32::MAX)
}

/// The line that holds the byte `offset`, found by reading up to there.
fn line_at(path: &Path, offset: u64) -> Option<usize> {
    let (mut reader, mut line) = (BufReader::new(open(path).ok()?.0.take(offset)), 1);
    loop {
        let block = reader.fill_buf().ok()?;
        let length = block.len();
        if length == 0 {
            return Some(line);
        }
        line += memchr::memchr_iter(b'\n', block).count();
        reader.consume(length);
    }
}
