//! What every command promises: tables, JSON keys, exit statuses and safe outputs.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Desk, assert_failed, succeeded};

/// A command, its table's header, and its JSON keys.
const COMMANDS: [(&str, &str, &str); 10] = [
    ("embed lesmis.csv --k 2", "vertex community z1 z2", "vertices edges k mri model"),
    (
        "cluster lesmis.csv --part-size 20",
        "vertex community",
        "vertices edges modularity communities parts cut_edges",
    ),
    ("hypercluster davis.hyperedges", "vertex community", "vertices modularity hcut communities"),
    ("map triangle.uai --evidence triangle.evid", "variable label", "value upper_bound"),
    ("color lesmis.csv --q 8", "vertex color", "vertices edges colors max_q"),
    ("centrality lesmis.csv --pivots 8", "vertex betweenness", "vertices edges pivots"),
    ("maxflow pipes.max", "vertex side", "vertices edges lower upper"),
    ("lp blend.mps", "variable value", "status objective lower upper"),
    (
        "score karate.edges karate.labels --truth karate.labels",
        "quantity value",
        "vertices edges modularity ari nmi ami",
    ),
    ("info lesmis.csv", "quantity value", "vertices edges format"),
];

#[test]
fn tables_and_json_have_their_names_on_any_threads() {
    let desk = Desk::new();
    for (line, header, keys) in COMMANDS {
        let json = desk.json(&format!("{line} --threads 1 -o one.tsv"));
        assert!(keys.split(' ').all(|key| !json[key].is_null()), "{line}: {json}");
        assert!(json["seconds"]["read"].is_f64() && json["seconds"]["solve"].is_f64());
        desk.run(&format!("{line} --threads 3 -o three.tsv"));
        desk.run(&format!("{line} -o table.csv"));
        assert_eq!(desk.read("one.tsv"), desk.read("three.tsv"));
        assert_eq!(desk.read("one.tsv").lines().next(), Some(&*header.replace(' ', "\t")));
        assert_eq!(desk.read("table.csv").lines().next(), Some(&*header.replace(' ', ",")));

        let (name, rest) = line.split_once(' ').unwrap();
        let (file, rest) = rest.split_once(' ').unwrap_or((rest, ""));
        let input = std::fs::File::open(desk.0.path().join(file)).unwrap();
        let piped =
            desk.command(&format!("{name} - {rest} --quiet")).stdin(input).output().unwrap();
        assert!(piped.stderr.is_empty());
        let prints_table = !["maxflow", "lp", "score", "info"].contains(&name);
        assert_eq!(succeeded(piped) == desk.read("one.tsv"), prints_table, "{line}");
        assert!(desk.run(&format!("{name} --help")).contains(&format!("  partita {name} ")));
    }
    assert!(desk.run("completions bash").contains("hypercluster"));
}

#[test]
fn a_table_of_facts_has_words_numbers_and_switches() {
    let table = Desk::new().run("info lesmis.csv -o -");
    let start = "quantity\tvalue\nformat\tedges\nvertices\t77\nedges\t254\ndirected\tno\n";
    assert!(table.starts_with(start), "{table}");
}

#[test]
fn plots_are_well_formed() {
    let desk = Desk::new();
    for (line, ..) in &COMMANDS[..6] {
        desk.run(&format!("{line} --plot plot.svg"));
        let svg = desk.read("plot.svg");
        let mut reader = quick_xml::Reader::from_str(&svg);
        while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
        assert!(svg.contains("<circle"), "{line}");
    }
}

#[test]
fn bad_input_and_bad_usage_leave_the_output_as_it_was() {
    let desk = Desk::new();
    desk.write("out.tsv", "old");
    desk.write("short.txt", "1 2\n3\n");
    desk.write("negative.txt", "1 2 1\n2 3 -1\n");
    desk.write("zero.txt", "1 2 1\n2 3 0\n");
    desk.write("stranger.txt", "1 a\n99 b\n");
    desk.write("triple.uai", "MARKOV\n3\n300 300 300\n1\n3 0 1 2\n");
    desk.write("far.evid", "1 0 5\n");
    desk.write("loop.max", "p max 2 1\nn 1 s\nn 1 t\na 1 2 1\n");
    desk.write("odd.mps", desk.read("blend.mps").replace("RHS\n", "RHX\n"));
    for (line, status, words) in [
        ("embed short.txt", 1, "short.txt: line 2"),
        ("cluster negative.txt", 1, "negative.txt: line 2"),
        ("centrality zero.txt", 1, "zero.txt: line 2"),
        ("embed karate.edges --k 40", 1, "34 vertices"),
        ("embed karate.edges --labels stranger.txt", 1, "stranger.txt: line 2"),
        (
            "color karate.edges --warm-start stranger.txt --ignore-unknown",
            1,
            "none for 33 vertices",
        ),
        ("map triple.uai", 1, "triple.uai: line 5: factor 0"),
        ("map triangle.uai --evidence far.evid", 1, "far.evid: line 1"),
        ("maxflow loop.max", 1, "loop.max: line 3"),
        ("maxflow lesmis.csv --source Myriel", 1, "--sink"),
        ("lp odd.mps", 1, "odd.mps: line"),
        ("info absent.txt", 1, "absent.txt"),
        ("cluster absent.txt --plot nowhere/plot.svg", 1, "nowhere/plot.svg"),
        ("embed karate.edges --k 5..2", 2, "--k"),
        ("embed karate.edges --model general --method paper", 2, "--model"),
        ("color karate.edges --q -1", 2, "--q"),
        ("color karate.edges --colors 0", 2, "--colors"),
        ("cluster karate.edges --hosts h", 2, "--process"),
        ("map triangle.uai --iterations 3", 2, "--solver trws"),
    ] {
        assert_failed(
            &desk.command(&format!("{line} -o out.tsv")).output().unwrap(),
            status,
            words,
        );
        assert_eq!(desk.read("out.tsv"), "old");
    }
    assert_failed(
        &desk.command("cluster absent.txt -o nowhere/out.tsv").output().unwrap(),
        1,
        "nowhere/out.tsv",
    );
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_an_error() {
    let desk = Desk::new();
    let mut child = desk
        .command("generate grid --rows 500 --quiet")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
    if cfg!(target_os = "linux") {
        assert_failed(
            &desk.command("cluster karate.edges -o /dev/full").output().unwrap(),
            1,
            "No space",
        );
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_optimiser_writes_its_best_so_far() {
    let desk = Desk::new();
    desk.run("generate grid -o grid.tsv");
    let mut command = desk.command("cluster grid.tsv --solver gn --json -o out.tsv");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The warning comes just before the work starts.
    let mut messages = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(messages.any(|line| line.contains("--part-size")));
    std::thread::sleep(std::time::Duration::from_millis(500));
    crate::signal(&child, "INT");
    assert!(succeeded(child.wait_with_output().unwrap()).contains("\"interrupted\":true"));
    assert_eq!(desk.read("out.tsv").lines().count(), 10_001);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn names_stay_text_and_read_back(names in proptest::collection::btree_set("[=+@a#\"'-][a-c ,;<&é\"]{0,4}[xy]", 4)) {
        let (desk, quote) = (Desk::new(), |name: &String| format!("\"{}\"", name.replace('"', "\"\"")));
        let names: Vec<_> = names.iter().map(quote).collect();
        desk.write("in.csv", format!("source,target\n{},{}\n{},{}\n", names[0], names[1], names[2], names[3]));
        for output in ["out.csv", "out.tsv", "out.graphml"] {
            desk.run(&format!("cluster in.csv -o {output}"));
        }
        prop_assert!(desk.read("out.csv").lines().all(|line| !line.trim_start_matches('"').starts_with(['=', '+', '-', '@'])));
        prop_assert_eq!(desk.number("score out.graphml out.csv --truth out.tsv", "modularity"), 0.5);
    }
}

#[test]
fn pictures_name_what_was_found() {
    let desk = Desk::new();
    desk.write("sides.tsv", "vertex\tclass\nValjean\t<convict>\nJavert\tlaw\n");
    for (line, words) in [
        (
            "cluster lesmis.csv",
            &["77 vertices in 6 communities", ">Valjean</text>", "<title>Napoleon\ncommunity "][..],
        ),
        (
            "cluster lesmis.csv --fixed sides.tsv",
            &["<title>Valjean\ncommunity &lt;convict&gt;\nweighted degree 158"],
        ),
        ("cluster lesmis.csv --resolution auto", &["The highest score wins"]),
        ("embed lesmis.csv --labels sides.tsv", &["<title>Javert\ncommunity law", "The embedding"]),
        ("embed karate.edges --k 2..4", &["K = 2 is likeliest", "behind the best"]),
        ("color karate.edges --colors 6 --split mean", &["34 vertices in 6 colors", "(2): 34, 1<"]),
        ("centrality lesmis.csv --unweighted --edges", &[">1. Myriel – Valjean (536)<"]),
        (
            "centrality lesmis.csv --directed --pivots 2",
            &["Direction is not drawn. The values are est"],
        ),
        ("hypercluster davis.hyperedges", &["18 vertices in", "\nhyperedges 8<"]),
        ("centrality lesmis.csv --unweighted", &[">1. Valjean (1,624)<", ">2. Myriel (504)<"]),
    ] {
        desk.run(&format!("{line} --plot plot.svg"));
        let svg = desk.read("plot.svg");
        words.iter().for_each(|words| assert!(svg.contains(words), "{line}: {words}"));
    }
}

#[test]
fn common_names_mean_the_same_everywhere() {
    let desk = Desk::new();
    for (line, common, own) in [
        ("embed lesmis.csv", "--communities 4", "--k 4"),
        ("embed lesmis.csv --method paper", "--restarts 1", "--replicates 1"),
        ("hypercluster davis.hyperedges --solver cnm", "--iterations 1", "--steps 1"),
    ] {
        let [by_common, by_own, plain] =
            [common, own, ""].map(|more| desk.run(&format!("{line} {more}")));
        assert!(by_common == by_own && by_own != plain, "{common}");
        let both = desk.command(&format!("{line} {common} {own}")).output().unwrap();
        assert_failed(&both, 2, "cannot be used with");
    }
    desk.run("generate barabasi-albert --vertices 3000 --degree 3 -o hubs.tsv");
    let [once, often] =
        [1, 20].map(|n| desk.number(&format!("cluster hubs.tsv --iterations {n}"), "modularity"));
    assert!(once < often);
    let other = desk.command("cluster hubs.tsv --iterations 2 --solver cnm").output().unwrap();
    assert_failed(&other, 2, "needs --solver leiden");
    let other = desk.command("hypercluster davis.hyperedges --iterations 2").output().unwrap();
    assert_failed(&other, 2, "--iterations needs --solver cnm");
    let table = desk.run("centrality hubs.tsv --standard-error --time-limit 0");
    assert!(table.starts_with("vertex\tbetweenness\tstandard_error\n"));
    for line in
        ["embed", "color", "centrality", "centrality --colors 200", "maxflow --source 0 --sink 1"]
    {
        let is_cut = |limit| {
            desk.json(&format!("{line} hubs.tsv --time-limit {limit}"))["interrupted"] == true
        };
        assert!(is_cut(1e-9) && !is_cut(1e3) && !is_cut(1e30), "{line}");
    }
    for line in ["hypercluster davis.hyperedges", "map triangle.uai", "lp blend.mps"] {
        assert_eq!(desk.json(&format!("{line} --time-limit 1e30"))["interrupted"], false);
    }
    assert_eq!(
        desk.number("cluster hubs.tsv --generations 2 --time-limit 1e30", "generations"),
        2.0
    );
    for limit in ["inf", "nan", "-1", "soon"] {
        let output = desk.command(&format!("cluster hubs.tsv --time-limit={limit}")).output();
        assert_failed(&output.unwrap(), 2, "must be a finite number of seconds, 0 or more");
    }
}

#[test]
fn a_wrong_guess_is_answered_with_the_right_words() {
    let desk = Desk::new();
    for (line, status, words) in [
        ("cluster lesmis.csv --k 4", 2, "there is no option --k; see --communities"),
        ("--seed 1 cluster lesmis.csv --n-jobs=2", 2, "see --threads"),
        ("cluster lesmis.csv --weights weight", 2, "see --weight-column and --unweighted"),
        ("communities lesmis.csv", 2, r#"no command "communities"; try `partita cluster`"#),
        ("clutser lesmis.csv", 2, "unrecognized subcommand 'clutser'"),
        ("embed lesmis.csv -k 3", 2, "there is no option -k; see --k"),
        ("embed lesmis.csv --algorithm paper", 2, "see --method"),
        ("maxflow lesmis.csv --source Valjean --target Javert", 2, "see --sink"),
        ("centrality lesmis.csv --source Valjean", 2, "see --sources"),
        ("cluster lesmis.csv --source a", 2, "see --columns"),
        ("embed lesmis.csv --solver paper", 2, "see --method"),
        ("color lesmis.csv --gamma 2", 2, "unexpected argument '--gamma'"),
        ("info lesmis.csv --weight-column size", 1, r#"or one of "source", "target", "weight""#),
        ("maxflow lesmis.csv", 1, "give --source and --sink"),
    ] {
        assert_failed(&desk.command(line).output().unwrap(), status, words);
    }
}
