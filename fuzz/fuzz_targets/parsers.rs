//! Feeds bytes to the parser that the variable `PARSER` names: a `--format`, or `detect`, `labels`,
//! `uai`, `evidence`, `mps` or `shard`. What is read must be written and read again without a panic.
#![no_main]

use std::sync::LazyLock;

use graph_io::{Format, Names, Network, Reader, Source, Writer};
use pm::map::uai;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").unwrap_or("detect".into()));

fn network(reader: &Reader, bytes: &[u8]) -> Option<()> {
    let network = reader.read_network(Source::bytes("input", bytes)).ok()?;
    if network.names().len() > 1000 {
        return None;
    }
    let (writer, mut text) = (Writer::new(network.format()), Vec::new());
    let losses = match &network {
        Network::Graph(file) => writer.write_graph(&mut text, file.graph(), file.names()),
        Network::Hypergraph(file) => writer.write_hypergraph(&mut text, file.hypergraph(), file.names()),
        _ => return None,
    };
    losses.ok()?;
    Reader::new().format(network.format()).read_network(Source::bytes("copy", text)).ok().map(drop)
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
            pm_timely::Clusterer::new().repair(0).run(&hosts, &pm_timely::Input::shared(path)).ok().map(drop)
        }
        format => network(&Reader::new().format(format.parse::<Format>().expect("PARSER")), bytes),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    parse(bytes);
});
