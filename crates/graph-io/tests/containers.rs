//! Packed files, workbooks and Parquet: read like plain text, and held to the same limits.

mod common;

use std::io::{Cursor, Write};

use common::{refusal, shown};
use graph_io::*;

fn read(bytes: impl Into<Vec<u8>>) -> Result<GraphFile, Error> {
    read_graph(Source::bytes("input", bytes))
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packed.write_all(content).unwrap();
    packed.finish().unwrap()
}

fn bzip2(content: &[u8]) -> Vec<u8> {
    let mut packed = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    packed.write_all(content).unwrap();
    packed.finish().unwrap()
}

fn zstd(content: &[u8]) -> Vec<u8> {
    zrip::compress(content, 1).unwrap()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Sheets by their names and their `<row>` elements.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: usize, kind: &str, target: &str| {
        format!("<Relationship Id='r{id}' Type='{KINDS}/{kind}' Target='{target}'/>")
    };
    let (mut files, mut listed, mut relations) = (Vec::new(), String::new(), String::new());
    for (i, (name, rows)) in sheets.iter().enumerate() {
        listed += &format!("<sheet name='{name}' sheetId='{i}' r:id='r{i}'/>");
        relations += &relation(i, "worksheet", &format!("worksheets/{i}.xml"));
        files.push((
            format!("xl/worksheets/{i}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let root = relation(0, "officeDocument", "xl/workbook.xml");
    files.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!("<Relationships>{relations}</Relationships>"),
        ),
        (
            "xl/workbook.xml".into(),
            format!("<workbook xmlns:r='{KINDS}'><sheets>{listed}</sheets></workbook>"),
        ),
    ]);
    zip(&files.iter().map(|(name, content)| (&**name, content.as_bytes())).collect::<Vec<_>>())
}

/// A row of numbers, from column B on.
fn row(number: u32, values: &[&str]) -> String {
    let cells = ('B'..)
        .zip(values)
        .map(|(column, value)| format!("<c r='{column}{number}'><v>{value}</v></c>"));
    format!("<row r='{number}'>{}</row>", cells.collect::<String>())
}

fn parquet(rows: impl FnOnce(&mut TableWriter<&mut Vec<u8>>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut table = TableWriter::with_dialect(&mut bytes, Dialect::Parquet);
    rows(&mut table);
    table.finish().unwrap();
    bytes
}

/// A million line breaks, and then the edge `a b`.
const XZ: &[u8] = include_bytes!("packed/blank-lines.xz");

#[test]
fn streams_may_be_joined_and_must_be_whole() {
    let skippable = b"\x50\x2a\x4d\x18\x01\0\0\0x";
    for (kind, packed, expected) in [
        ("gzip", [gzip(b"a b\n"), gzip(b"b c\n")].concat(), "a-b b-c"),
        ("bzip2", [bzip2(b"a b\n"), bzip2(b"b c\n")].concat(), "a-b b-c"),
        ("zstd", [&skippable[..], &zstd(b"a b\n"), &zstd(b"b c\n")].concat(), "a-b b-c"),
        ("xz", XZ.repeat(2), "a-b"),
        (
            "zip",
            zip(&[("README", b"x"), ("__MACOSX/._g", b"x"), ("d/g.adjlist", b"a b c")]),
            "a-b a-c",
        ),
    ] {
        assert_eq!(shown(&read(packed.clone()).unwrap()), expected);
        let message = refusal(read(&packed[..packed.len() - 5]));
        assert!(message.contains(kind) && message.contains("truncated"), "{message}");
    }
    let mut damaged = zstd(b"a b\n");
    let name = damaged.iter().rposition(|&byte| byte == b'a').unwrap();
    damaged[name] = b'c';
    assert!(refusal(read(damaged)).contains("checksum"));
    let named = read_graph(Source::bytes("g.sif.BZ2", bzip2(b"a x b\n"))).unwrap();
    assert_eq!(shown(&named), "a-b");
}

#[test]
fn one_layer_and_one_file() {
    let inner = zip(&[("g", b"a b")]);
    for twice in [gzip(&zstd(b"a b")), zip(&[("g.gz", &gzip(b"a b"))]), zip(&[("g.zip", &inner)])] {
        assert!(refusal(read(twice)).contains("compressed twice"));
    }
    let message = refusal(read(zip(&[("nodes.csv", b"a"), ("edges.csv", b"a b")])));
    assert!(message.contains("\"nodes.csv\", \"edges.csv\""), "{message}");
}

#[test]
fn nothing_expands_without_limit() {
    let (blank, many) = (vec![b'\n'; 1 << 20], " ".repeat(130 << 20));
    let long = "x".repeat(60_000);
    let repeated = parquet(|table| {
        table.header(["source", "target"]).unwrap();
        (0..2400).for_each(|i| table.integer(i).text(&long).end_row().unwrap());
    });
    let far_apart =
        |i| format!("<row r='{i}'><c r='A{i}'><v>1</v></c><c r='XFD{i}'><v>2</v></c></row>");
    for bomb in [
        gzip(&blank).repeat(140),
        bzip2(&blank).repeat(140),
        zstd(&blank).repeat(140),
        XZ.repeat(140),
        zip(&[("g", &blank.repeat(130))]),
        workbook(&[("a", &many)]),
        workbook(&[("a", &(1..9000).map(far_apart).collect::<String>())]),
        repeated,
    ] {
        let message = refusal(read(bomb));
        assert!(message.contains("200 times"), "{message}");
    }
}

#[test]
fn nothing_nests_without_limit() {
    let (open, lists) = ("<a>".repeat(200), "[".repeat(200) + &"]".repeat(200));
    for text in [
        format!("<gexf><graph><nodes><node id='a'>{open}"),
        format!("<gexf><graph>{}", "<nodes>".repeat(200)),
        format!("<graphml><graph><node id='a'><data key='k'>{open}"),
        format!("{{\"links\": [], \"x\": {lists}}}"),
        format!("{{\"incidences\": [], \"metadata\": {{\"x\": {lists}}}}}"),
    ] {
        assert!(refusal(read(text)).contains("limit of 128"));
    }
}

#[test]
fn a_workbook_gives_one_sheet() {
    let (first, second) = (row(3, &["1", "2", "0.5"]), row(1, &["7", "8"]));
    assert_eq!(shown(&read(workbook(&[("x", ""), ("y", &first)])).unwrap()), "1-2:0.5");
    assert_eq!(shown(&read(gzip(&workbook(&[("x", &first), ("edges", &second)]))).unwrap()), "7-8");
    let both = workbook(&[("x", &first), ("y", &second)]);
    assert!(refusal(read(both.clone())).contains("\"x\", \"y\"; name the network's with `sheet`"));
    for sheet in ["y", "Y", "2"] {
        let file = Reader::new().sheet(sheet).read_graph(Source::bytes("input", both.clone()));
        assert_eq!(shown(&file.unwrap()), "7-8");
    }
    let flawed = workbook(&[("x", &(first + &row(7, &["2", "3"])))]);
    assert!(refusal(read(flawed)).contains("line 7: the weight is missing"));
}

#[test]
fn parquet_of_many_groups_is_the_graph_of_its_text() {
    let rows = 1_100_000;
    let fill = |table: &mut TableWriter<&mut Vec<u8>>| {
        table.header(["weight", "to", "from"]).unwrap();
        let weight = |i| if i == rows - 1 { -1.0 } else { 0.5 };
        (0..rows).for_each(|i| {
            table.number(weight(i)).integer(i % 5003).integer((i % 997) << 40).end_row().unwrap()
        });
    };
    let (bytes, mut text) = (parquet(fill), Vec::new());
    fill(&mut TableWriter::new(&mut text, false));
    assert!(read(bytes.clone()).unwrap().into_parts() == read(text).unwrap().into_parts());
    let positive = Reader::new().weight_range(WeightRange::Positive);
    assert!(
        refusal(positive.read_graph(Source::bytes("input", bytes)))
            .contains("row 1100000: the weight is -1")
    );
}

#[test]
fn damaged_parquet_is_read_or_refused_by_name() {
    let bytes = parquet(|table| {
        table.header(["source", "target", "weight"]).unwrap();
        (0..20).for_each(|i| table.integer(i).text("x").number(1.5).end_row().unwrap());
    });
    assert!(refusal(read(&bytes[..bytes.len() - 1])).contains("truncated"));
    for (at, byte) in (0..bytes.len()).flat_map(|at| [(at, 0), (at, 0xff)]) {
        let mut damaged = bytes.clone();
        damaged[at] = byte;
        assert!(read(damaged).err().is_none_or(|error| error.to_string().starts_with("input: ")));
    }
}
