//! Feeds bytes to the parser that the variable `PARSER` names: a `--format`, or `detect`, `labels`,
//! `uai`, `evidence`, `mps` or `shard`. What is read must be written and read again without a panic.
#![no_main]

use std::sync::LazyLock;

use graph_io::{Format, Names, Reader, Source, Writer};
use pm::map::uai;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").unwrap_or("detect".into()));

fn network(reader: &Reader, bytes: &[u8]) -> Option<()> {
    let network = reader.read_network(Source::bytes("input", bytes)).ok()?;
    if network.names().len() > 1000 {
        return None;
    }
    // Its own format, and one that the input's length picks.
    let other = Format::all().nth(bytes.len() % Format::all().count())?;
    for format in [network.format(), other] {
        let mut text = Vec::new();
        if Writer::new(format).write_network(&mut text, &network).is_ok() {
            let copy = Reader::new().format(format).read_network(Source::bytes("copy", &*text));
            // What is kept may be read as a weight or a name, but never breaks the syntax.
            let message = copy.err().map(|error| error.to_string()).unwrap_or_default();
            // The user's own text follows the first quote.
            let cause = message.split('"').next()?;
            assert!(!cause.contains("not valid") && !cause.contains("expected a key"), "{message}");
        }
    }
    Some(())
}

fn parse(bytes: &[u8]) -> Option<()> {
    let text = || std::str::from_utf8(bytes).ok();
    match PARSER.as_str() {
        "detect" => network(&Reader::new(), bytes),
        "labels" => graph_io::read_labels(Source::bytes("input", bytes), &Names::numbered(0, 40)).ok().map(drop),
        "uai" => uai::write_model(&uai::read_model(bytes).ok()?, std::io::sink()).ok(),
        "evidence" => {
            let model = uai::parse_model("MARKOV 3  2 2 3  0").ok()?;
            let _ = uai::parse_solution(text()?, &model);
            uai::parse_evidence(text()?, &model).ok().map(drop)
        }
        "mps" => qsc::lp::Mps::parse(text()?).ok()?.model().write_mps(std::io::sink()).ok(),
        "shard" => {
            let path = std::env::temp_dir().join("partita-fuzz-shard");
            std::fs::write(&path, bytes).ok()?;
            let hosts = pm_timely::Hosts::new(["127.0.0.1:1"], 0).ok()?;
            pm_timely::Clusterer::new().repair(0).run(&hosts, &pm_timely::Input::shared(path).in_blocks(64)).ok().map(drop)
        }
        format => network(&Reader::new().format(format.parse::<Format>().expect("PARSER")), bytes),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    parse(bytes);
});
