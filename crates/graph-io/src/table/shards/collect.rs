//! Reading the rows of a part of a file, with names as tokens.

use std::path::{Path, PathBuf};

use super::head::{Head, Shards, encoding};
use crate::Error;
use crate::container::blocks::{Blocks, Storage, line_from, lines_before};
use crate::container::{Stop, decode};
use crate::error::{Fault, Parsed, last_line};
use crate::table::edge_plan::WeightSource;
use crate::table::edge_rows::room;
use crate::table::stretches::Stretch;
use crate::vocabulary::Vocabulary;

/// Ids below this need no hashing, and cost a thread 24 MB at most.
const DIRECT_IDS: usize = 1 << 27;

/// One of `count` parts of a file: a range of its lines or groups of rows. Compressed text cannot be
/// entered midway, so a part of it is every `count`-th block, and each part unpacks all of it.
#[derive(Debug, Clone)]
pub struct Part {
    /// The file.
    pub path: PathBuf,
    /// Which part, from 0.
    pub index: u64,
    /// How many there are.
    pub count: u64,
}

impl Part {
    /// The same rows in as many parts as there are `threads`, if that adds no work.
    pub fn divided(self, threads: u64) -> Vec<Self> {
        let is_packed = matches!(Storage::of(&self.path), Ok(Storage::Packed(_)));
        let pieces = if is_packed { 1 } else { threads };
        let (first, count) = (self.index * pieces, self.count * pieces);
        (first..first + pieces).map(|index| Self { index, count, ..self.clone() }).collect()
    }

    /// Its share of so many `items`.
    fn of(&self, items: u64) -> [u64; 2] {
        let cut = |index| (u128::from(items) * u128::from(index) / u128::from(self.count)) as u64;
        [self.index, self.index + 1].map(cut)
    }
}

/// Edges as they stand in rows, and what was noticed in reading them.
#[derive(Debug, Default)]
pub struct Rows {
    /// The ends.
    pub edges: Vec<(u32, u32)>,
    /// Empty if the table has none.
    pub(super) weights: Vec<f64>,
    pub(super) directed: Vec<bool>,
    pub(super) comments: usize,
    pub(super) defaulted: usize,
    /// Whether a weight had a decimal point, and whether one had a decimal comma.
    pub(super) marks: [bool; 2],
}

impl Rows {
    /// Adds other rows.
    pub fn append(&mut self, mut other: Self) {
        if self.edges.is_empty() {
            std::mem::swap(self, &mut other);
        }
        self.edges.extend(other.edges);
        self.weights.extend(other.weights);
        self.directed.extend(other.directed);
        self.comments += other.comments;
        self.defaulted += other.defaulted;
        self.marks = [0, 1].map(|mark| self.marks[mark] || other.marks[mark]);
    }
}

/// Rows whose ends count through the integers, and then through the texts.
#[derive(Debug, Default)]
pub struct Piece {
    /// The names that are plain whole numbers.
    pub integers: Vec<u64>,
    /// The others.
    pub texts: Vec<Box<str>>,
    /// The rows.
    pub rows: Rows,
}

/// What one thread has read.
#[derive(Debug)]
pub struct Collector {
    rows: Rows,
    vocabulary: Vocabulary,
}

impl Default for Collector {
    fn default() -> Self {
        Self { rows: Rows::default(), vocabulary: Vocabulary::with_bound(DIRECT_IDS) }
    }
}

impl Collector {
    /// The names that it holds, besides small integers.
    pub fn name_count(&self) -> usize {
        self.vocabulary.len()
    }

    /// Empties it.
    pub fn take(&mut self) -> Result<Piece, Error> {
        let Self { mut rows, vocabulary } = std::mem::take(self);
        let names = vocabulary.resolve(&mut rows.edges[..], true, &mut Vec::new());
        let (integers, texts) =
            names.map_err(|fault| fault.into_error("the input", &[]))?.into_sorted();
        Ok(Piece { integers, texts, rows })
    }

    /// Has `fill` add at most `room` rows.
    fn add<'a>(
        &mut self,
        shards: &Shards<'_>,
        room: usize,
        fill: impl FnOnce(&mut Stretch<'_, 'a>) -> Parsed<()>,
    ) -> Parsed<()> {
        let (rows, plan) = (&mut self.rows, &shards.plan);
        let (edges, weights) = (rows.edges.len(), rows.weights.len());
        rows.edges.resize(edges + room, (0, 0));
        rows.weights
            .resize(if plan.weight == WeightSource::None { 0 } else { weights + room }, 0.0);
        let free = (&mut rows.edges[edges..], &mut rows.weights[weights..]);
        let vocabulary = std::mem::replace(&mut self.vocabulary, Vocabulary::with_bound(0));
        let mut stretch = Stretch::new(free, vocabulary, plan, shards.options);
        fill(&mut stretch)?;
        let Stretch { filled, directed, vocabulary, numbers, comments, defaulted, .. } = stretch;
        let (has_point, mut on_commas) = (numbers.has_point(), Vec::new());
        numbers.finish(shards.table.separator == b';', &mut on_commas)?;
        rows.edges.truncate(edges + filled);
        rows.weights.truncate(weights + filled);
        rows.directed.extend(directed);
        rows.comments += comments;
        rows.defaulted += defaulted;
        rows.marks = [rows.marks[0] || has_point, rows.marks[1] || !on_commas.is_empty()];
        self.vocabulary = vocabulary;
        Ok(())
    }
}

impl Shards<'_> {
    /// Adds the rows of `part` in blocks of about `block` bytes, and asks after each whether it
    /// `goes_on`. All processes must use the same size of block.
    pub fn read(
        &self,
        (part, block): (&Part, usize),
        collector: &mut Collector,
        goes_on: &mut dyn FnMut(&mut Collector) -> bool,
    ) -> Result<(), Error> {
        let head = Head::read(&part.path, self.options)?;
        let (body, own) = self.follow(&head).map_err(|fault| head.error(fault))?;
        let shards = own.as_ref().unwrap_or(self);
        let failed = |stop: Stop| stop.into_error(&head.name, &[]);
        let storage = Storage::of(&part.path).map_err(|error| failed(error.into()))?;
        #[cfg(feature = "parquet")]
        if storage == Storage::Parquet {
            return shards.read_groups(part, collector, goes_on).map_err(failed);
        }
        let (mut blocks, every) = match storage {
            Storage::Plain => (lines_of(part, body).map_err(failed)?, 1),
            _ => (Blocks::open(&part.path, body).map_err(failed)?, part.count),
        };
        for number in 0.. {
            let (start, bytes) = (blocks.at, blocks.next(block).map_err(failed)?);
            if bytes.is_empty() {
                break;
            }
            if number % every == part.index % every {
                let read = shards.read_block(bytes, &head.name, collector);
                read.map_err(|error| further_down(error, &part.path, start))?;
            }
            if !goes_on(collector) {
                break;
            }
        }
        Ok(())
    }

    fn read_block(
        &self,
        bytes: Vec<u8>,
        file: &str,
        collector: &mut Collector,
    ) -> Result<(), Error> {
        let text = match memchr::memchr(0, &bytes) {
            Some(at) => Err(Fault::on_line(last_line(&bytes[..at]), decode::HAS_NUL)),
            None => decode::decode(bytes, Some(encoding(self.options)?), &mut Vec::new()),
        };
        let text = text.map_err(|fault| fault.into_error(file, &[]))?;
        let table = self.table.over(&text);
        let added = collector.add(self, room(&text), |stretch| {
            stretch.fill(&table, &self.plan, self.options, 0..text.len()).map(drop)
        });
        added.map_err(|fault| {
            let mut error = fault.into_error(file, text.as_bytes());
            if let Error::Parse { reason, .. } = &mut error
                && text.matches('"').count() % 2 == 1
            {
                *reason += "; a table that is read in parts can have no line break within quotes";
            }
            error
        })
    }

    #[cfg(feature = "parquet")]
    fn read_groups(
        &self,
        part: &Part,
        collector: &mut Collector,
        goes_on: &mut dyn FnMut(&mut Collector) -> bool,
    ) -> Result<(), Stop> {
        let file = &super::head::open_parquet(&part.path, &mut Vec::new())?;
        let groups = file.groups();
        let [first, end] = part.of(groups.len() as u64).map(|group| group as usize);
        let mut above = groups[..first].iter().sum();
        for (group, &rows) in (first..).zip(&groups[first..end]) {
            let group = crate::table::edge_columns::Group { file, group, rows, above };
            collector
                .add(self, rows, |stretch| stretch.add_group(group, &self.plan, self.options))?;
            above += rows;
            if !goes_on(collector) {
                break;
            }
        }
        Ok(())
    }
}

/// The part's lines of a plain file whose rows start at `body`.
fn lines_of(part: &Part, body: u64) -> Result<Blocks, Stop> {
    let size = part.path.metadata()?.len().saturating_sub(body);
    let line = |offset| if offset == 0 { Ok(body) } else { line_from(&part.path, body + offset) };
    let [start, end] = part.of(size).map(line);
    Blocks::within(&part.path, start?..end?)
}

/// An error in a block that starts at `offset`, with its line in the whole file.
fn further_down(mut error: Error, path: &Path, offset: u64) -> Error {
    if let Error::Parse { line, .. } = &mut error {
        *line = line.and_then(|line| Some(line + lines_before(path, offset)?));
    }
    error
}
