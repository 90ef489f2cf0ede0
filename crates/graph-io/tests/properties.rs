//! Every format reads back what it wrote, and no damage to a file makes its parser panic.

use graph_core::GraphBuilder;
use graph_io::*;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const N: u32 = 6;
const AWKWARD: [&str; 14] = [
    "007",
    "7",
    "NA",
    "a b",
    "x,y",
    "x;y",
    "say \"hi\"",
    "=1+1",
    "-3",
    "#tag",
    "<é&ß>",
    "节点",
    "tab\there",
    "'quoted",
];

fn names() -> impl Strategy<Value = Names> {
    let awkward = btree_set(select(&AWKWARD[..]), N as usize).prop_map(Names::new);
    prop_oneof![Just(Names::numbered(1, N as usize)), awkward]
}

/// A ring, so that no vertex is isolated, with further edges.
fn graph() -> impl Strategy<Value = Graph> {
    (vec((0..N, 0..N, 1..40), 0..8), any::<[bool; 2]>()).prop_map(|(more, [directed, weighted])| {
        let edges = (0..N)
            .map(|v| (v, (v + 1) % N, 3))
            .chain(more)
            .map(|(u, v, w)| (u, v, f64::from(w) / 8.0));
        let graph = GraphBuilder::new(N as usize).directed(directed).build_weighted(edges).unwrap();
        if weighted { graph } else { graph.into_unweighted() }
    })
}

fn hypergraph() -> impl Strategy<Value = Hypergraph> {
    (vec(btree_set(0..N, 2..5), 0..6), any::<bool>()).prop_map(|(more, weighted)| {
        let mut edges: Vec<Vec<u32>> =
            more.into_iter().map(Vec::from_iter).chain([(0..N).collect()]).collect();
        edges.sort();
        let weights = edges.iter().map(|members| members.len() as f64 + 1.0).collect();
        let hypergraph = Hypergraph::from_hyperedges(N as usize, edges).unwrap();
        if weighted { hypergraph.with_weights(weights).unwrap() } else { hypergraph }
    })
}

fn format(hyper: bool) -> impl Strategy<Value = Format> {
    select(Format::all().filter(|format| format.is_hypergraph() == hyper).collect::<Vec<_>>())
}

fn dialect() -> impl Strategy<Value = Dialect> {
    let all = &[Dialect::Tsv, Dialect::Csv, Dialect::Parquet];
    select(&all[..2 + usize::from(cfg!(feature = "parquet"))])
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn graphs_read_back_unless_a_loss_is_told(graph in graph(), names in names(), format in format(false), dialect in dialect()) {
        let mut text = Vec::new();
        let losses = Writer::new(format).dialect(dialect).write_graph(&mut text, &graph, &names);
        if format == Format::Edges || format.has_attributes() && dialect != Dialect::Parquet {
            prop_assert!(losses.as_ref().is_ok_and(Vec::is_empty));
        }
        let Ok(losses) = losses else { return Ok(()) };
        let shown = String::from_utf8_lossy(&text).into_owned();
        let copy = Reader::new().format(format).read_graph(Source::bytes("copy", text)).unwrap();
        prop_assert_eq!(copy.graph().vertex_count(), graph.vertex_count());
        if losses.is_empty() {
            prop_assert_eq!((copy.graph(), copy.names()), (&graph, &names), "{}", shown);
        }
    }

    #[test]
    fn hypergraphs_read_back_unless_a_loss_is_told(hypergraph in hypergraph(), names in names(), format in format(true), dialect in dialect()) {
        let mut text = Vec::new();
        let dialect = if format == Format::Incidence || dialect == Dialect::Csv { dialect } else { Dialect::Tsv };
        let losses = Writer::new(format).dialect(dialect).write_hypergraph(&mut text, &hypergraph, &names).unwrap();
        prop_assert!(format != Format::Hif || losses.is_empty());
        let shown = String::from_utf8_lossy(&text).into_owned();
        let copy = Reader::new().format(format).read_hypergraph(Source::bytes("copy", text)).unwrap();
        prop_assert_eq!(copy.hypergraph().incidence_count(), hypergraph.incidence_count(), "{}", &shown);
        if losses.is_empty() {
            prop_assert_eq!((copy.hypergraph(), copy.names()), (&hypergraph, &names), "{}", shown);
        }
    }

    #[test]
    fn label_tables_read_back(names in names(), labels in vec(0..3u32, N as usize), dialect in dialect()) {
        let mut text = Vec::new();
        let mut table = TableWriter::with_dialect(&mut text, dialect);
        table.header(["vertex", "community", "z1"]).unwrap();
        (0..N).try_for_each(|v| table.vertex(&names, v).integer(labels[v as usize].into()).number(0.5).end_row()).unwrap();
        table.finish().unwrap();
        let copy = read_labels(Source::bytes("copy", text), &names).unwrap();
        prop_assert_eq!(copy.to_partition().unwrap(), Partition::new(labels));
    }

    #[test]
    fn damaged_files_are_read_or_refused_by_name(
        graph in graph(), names in names(), format in prop_oneof![format(false), format(true)], csv: bool,
        edits in vec((any::<Index>(), prop_oneof![select(&b" \n\r\t,;\"0919-.e#%*<>[]{}"[..]), any::<u8>()], 0..3), 1..5),
    ) {
        let mut text = Vec::new();
        let _ = Writer::new(format).csv(csv).write_graph(&mut text, &graph, &names);
        for (at, byte, copies) in edits {
            let at = at.index(text.len() + 1);
            text.splice(at..text.len().min(at + 1), vec![byte; copies as usize]);
        }
        let source = || Source::bytes("damaged", text.clone());
        let errors = [
            Reader::new().read_network(source()).err(),
            Reader::new().format(format).read_hypergraph(source()).err(),
            read_labels(source(), &names).err(),
        ];
        prop_assert!(errors.iter().flatten().all(|error| error.to_string().starts_with("damaged")));
    }
}
