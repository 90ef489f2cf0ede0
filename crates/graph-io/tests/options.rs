//! Each option of the reader changes what it says it does.

mod common;

use common::{refusal, shown};
use graph_io::*;

fn read(reader: Reader, content: impl Into<Vec<u8>>) -> String {
    shown(&reader.read_graph(Source::bytes("input", content)).unwrap())
}

fn refused(reader: Reader, content: impl Into<Vec<u8>>) -> String {
    refusal(reader.read_graph(Source::bytes("input", content)))
}

#[test]
fn format() {
    let text = "0 1 1\n1 0 0\n1 0 0\n";
    assert!(refused(Reader::new(), text).contains("`format"));
    assert_eq!(read(Reader::new().format(Format::Matrix), text), "0-1 0-2");
}

#[test]
fn encoding() {
    let cyrillic = b"\xcc\xe8\xf0,\xc4\xee\xec\n";
    assert!(refused(Reader::new(), cyrillic).contains("`encoding`"));
    assert_eq!(read(Reader::new().encoding("windows-1251"), cyrillic), "Дом-Мир");
    assert!(refused(Reader::new().encoding("morse"), "a b").starts_with("encoding must be"));
}

#[test]
fn separator() {
    assert_eq!(read(Reader::new(), "a,x:b\n"), "a-x:b");
    assert_eq!(read(Reader::new().separator(':'), "a,x:b\n"), "a,x-b");
    assert!(refused(Reader::new().separator('"'), "a b").starts_with("separator must be"));
}

#[test]
fn header() {
    assert_eq!(read(Reader::new().header(false), "from,to\nto,a\n"), "a-to from-to");
    assert_eq!(read(Reader::new().header(true), "a,b\nb,c\n"), "b-c");
}

#[test]
fn comments() {
    let text = "a b\n#c a\n";
    assert!(refused(Reader::new(), text).contains("`comments=true`"));
    assert_eq!(read(Reader::new().comments(true), text), "a-b");
    assert_eq!(read(Reader::new().comments(false), text), "#c-a a-b");
}

#[test]
fn columns() {
    let text = "p,q,r\na,b,c\n";
    assert_eq!(read(Reader::new().columns("r", "p").directed(true), text), "c>a");
    assert_eq!(read(Reader::new().columns("2", "3").header(true), text), "b-c");
    assert!(refused(Reader::new().columns("1", "9"), text).contains("no column \"9\""));
    assert!(refused(Reader::new().columns("1", "1"), text).contains("same column twice"));
}

#[test]
fn weight_column() {
    let text = "from,to,weight,km\na,b,2,30\n";
    assert_eq!(read(Reader::new(), text), "a-b:2");
    assert_eq!(read(Reader::new().weight_column("km"), text), "a-b:30");
    assert_eq!(read(Reader::new().weight_column("km"), "a b {'km': 4}\n"), "a-b:4");
    assert!(refused(Reader::new().weight_column("to"), text).contains("both an end"));
}

#[test]
fn unweighted() {
    assert_eq!(read(Reader::new().unweighted(true), "a b 2\nb c nan\n"), "a-b b-c");
}

#[test]
fn missing_weight() {
    let text = "from,to,weight\na,b,2\nb,c,\n";
    assert!(refused(Reader::new(), text).contains("line 3: the weight is missing"));
    assert_eq!(read(Reader::new().missing_weight(0.5), text), "a-b:2 b-c:0.5");
}

#[test]
fn weight_range() {
    let within = |range| Reader::new().weight_range(range);
    assert_eq!(read(within(WeightRange::Any), "a b -2\n"), "a-b:-2");
    assert!(refused(within(WeightRange::NonNegative), "a b -2\n").contains("`negative`"));
    assert_eq!(read(within(WeightRange::NonNegative), "a b 0\n"), "a-b:0");
    assert!(refused(within(WeightRange::Positive), "a b 0\n").contains("must be positive"));
}

#[test]
fn decimal_comma() {
    let text = "a\tb\t1,500\n";
    assert!(refused(Reader::new(), text).contains("`decimal=comma`"));
    assert_eq!(read(Reader::new().decimal_comma(true), text), "a-b:1.5");
    assert_eq!(read(Reader::new().decimal_comma(false), text), "a-b:1500");
}

#[test]
fn directed() {
    assert_eq!(read(Reader::new().directed(true), "b a\n"), "b>a");
    let declared = "Source,Target,Type\nb,a,Directed\n";
    assert_eq!(read(Reader::new(), declared), "b>a");
    assert_eq!(read(Reader::new().directed(false), declared), "a-b");
}

#[test]
fn repeats() {
    let text = "a b 2\na b 5\n";
    for (rule, edge) in [(Repeats::Sum, "a-b:7"), (Repeats::Max, "a-b:5"), (Repeats::Min, "a-b:2")]
    {
        assert_eq!(read(Reader::new().repeats(rule), text), edge);
    }
    assert_eq!(read(Reader::new().repeats(Repeats::Sum), "a b\na b\n"), "a-b:2");
}

#[test]
fn text_ids() {
    assert_eq!(read(Reader::new(), "7.0 8\n7 9\n"), "7-8 7-9");
    assert_eq!(read(Reader::new().text_ids(true), "7.0 8\n7 9\n"), "7-9 8-7.0");
}

#[test]
fn ignore_unknown() {
    let (names, labels) = (Names::new(["a", "b"]), || Source::bytes("input", "a x\nc y\nb x\n"));
    assert!(refusal(read_labels(labels(), &names)).contains("`ignore_unknown=true`"));
    let read = Reader::new().ignore_unknown(true).read_labels(labels(), &names).unwrap();
    assert_eq!(read.labels(), [Some(0), Some(0)]);
}
