//! Each command's answer on inputs where it is known.

use approx::assert_abs_diff_eq;

use crate::Desk;

#[test]
fn embed_finds_generated_blocks_and_fills_in_labels() {
    let desk = Desk::new();
    desk.run("generate planted --blocks 3 --vertices 600 -o g.tsv.gz --labels-out truth.tsv");
    assert_eq!(desk.number("embed g.tsv.gz --k 2..6 -o found.tsv", "k"), 3.0);
    assert!(desk.number("score g.tsv.gz found.tsv --truth truth.tsv", "ari") > 0.98);
    desk.write("some.tsv", desk.read("truth.tsv").lines().take(300).collect::<Vec<_>>().join("\n"));
    assert!(
        desk.number("embed g.tsv.gz --labels some.tsv -o filled.tsv", "held_out_accuracy") > 0.95
    );
    assert!(desk.read("filled.tsv").starts_with("vertex\tcommunity\tz1\tz2\tz3\tconfidence\n"));
    assert!(desk.number("score g.tsv.gz filled.tsv --truth truth.tsv", "ari") > 0.95);
}

#[test]
fn embed_says_which_model_won_and_when_none_beats_chance() {
    let desk = Desk::new();
    desk.run("generate sbm --blocks 2 --vertices 200 --p-in 0 --p-out 0.15 -o sides.tsv");
    let (sides, communities) =
        (desk.json("embed sides.tsv"), desk.json("embed sides.tsv --model assortative"));
    assert!(sides["model"] == "general" && sides["k"] == 2, "{sides}");
    assert!(sides["notes"].to_string().contains("--model assortative"));
    assert_eq!(communities["model"], "assortative");
    assert!(communities["notes"].to_string().contains("chance explains"), "{communities}");
}

#[test]
fn clusterings_score_as_they_say() {
    let desk = Desk::new();
    assert_abs_diff_eq!(
        desk.number("cluster karate.edges --restarts 10", "modularity"),
        0.419790,
        epsilon = 1e-6
    );
    for (line, input, key) in [
        ("cluster lesmis.csv --solver cnm --radius 1 --repair 0", "lesmis.csv", "modularity"),
        ("cluster lesmis.csv --directed", "lesmis.csv", "modularity"),
        ("hypercluster davis.hyperedges --objective linear", "davis.hyperedges", "linear"),
    ] {
        let claimed = desk.number(&format!("{line} -o out.csv"), "modularity");
        assert_abs_diff_eq!(
            claimed,
            desk.number(&format!("score {input} out.csv"), key),
            epsilon = 1e-12
        );
    }
    assert!(
        desk.json("cluster lesmis.csv --directed")["notes"].to_string().contains("symmetrised")
    );
}

#[test]
fn map_gives_the_optimum_or_says_there_is_none() {
    let desk = Desk::new();
    assert_eq!(desk.run("map triangle.uai"), "variable\tlabel\n0\t1\n1\t0\n2\t2\n");
    assert_abs_diff_eq!(
        desk.number("map triangle.uai", "value"),
        (0.75f64 * 3.0 * 2.0 * 2.5 * 2.0).ln(),
        epsilon = 1e-12
    );
    assert_eq!(
        desk.run("map triangle.uai --evidence triangle.evid"),
        "variable\tlabel\n0\t0\n1\t1\n2\t2\n"
    );
    desk.write("clash.evid", "2 1 0 2 0");
    assert_eq!(desk.json("map triangle.uai --evidence clash.evid")["status"], "infeasible");
}

#[test]
fn colors_and_betweenness_of_the_karate_club() {
    let desk = Desk::new();
    assert_eq!(desk.number("color karate.edges", "colors"), 27.0);
    assert_eq!(
        desk.number("color karate.edges --colors 6 --split mean --quotient q.tsv", "max_q"),
        3.0
    );
    assert_eq!(desk.number("info q.tsv", "total_weight"), 78.0);
    let table = desk.run("centrality karate.edges --exact");
    let leader: f64 = table.lines().nth(1).unwrap().strip_prefix("1\t").unwrap().parse().unwrap();
    assert_abs_diff_eq!(leader, 231.0714285714, epsilon = 1e-9);
}

#[test]
fn betweenness_of_edges_ends_and_sources() {
    let desk = Desk::new();
    desk.write("road.txt", "a b 0.1\nb c 0.2\na c 0.3\nc d 1\n");
    let rows = |flags: &str| desk.run(&format!("centrality road.txt {flags}")).replace('\t', " ");
    assert_eq!(rows("--edges"), "source target betweenness\na b 2\na c 1\nb c 3\nc d 3\n");
    assert_eq!(rows("--tolerance 0"), "vertex betweenness\na 0\nb 0\nc 2\nd 0\n");
    assert!(rows("--endpoints --normalize").ends_with("d 0.5\n"));
    assert!(rows("--sources b --sources d").ends_with("b 0.25\nc 1.5\nd 0\n"));
}

#[test]
fn flows_and_programs_have_their_optima() {
    let desk = Desk::new();
    assert!(desk.run("maxflow pipes.max").contains("lower: 4.5\nupper: 4.5\n"));
    assert_eq!(desk.number("maxflow lesmis.csv --source Napoleon --sink Valjean", "upper"), 1.0);
    assert_abs_diff_eq!(desk.number("lp blend.mps", "objective"), 128.157, epsilon = 1e-3);
    desk.run("generate qap --rows 2 --columns 2 -o qap.mps");
    desk.run("lp qap.mps --write-reduced small.mps");
    let optimum = desk.number("lp small.mps -o small.tsv", "objective");
    assert!(desk.number("info small.mps", "columns") < desk.number("info qap.mps", "columns"));
    for line in ["lp qap.mps", "lp qap.mps --lift small.tsv"] {
        assert_abs_diff_eq!(desk.number(line, "objective"), optimum, epsilon = 1e-6);
        assert!(desk.number(line, "violation") < 1e-7);
    }
}

#[test]
fn conversions_keep_the_network() {
    let desk = Desk::new();
    desk.run("cluster lesmis.csv -o parts.tsv");
    for name in ["a.graphml", "a.gml", "a.net", "a.tsv.gz"] {
        desk.run(&format!("convert lesmis.csv {name}"));
        assert_eq!(desk.run(&format!("cluster {name}")), desk.read("parts.tsv"), "{name}");
    }
    desk.run("convert lesmis.csv --labels parts.tsv -o labelled.graphml");
    assert!(desk.read("labelled.graphml").contains("attr.name=\"community\""));
    desk.run("convert davis.hyperedges -o a.hif");
    assert_eq!(desk.number("info a.hif", "incidences"), 89.0);
}
