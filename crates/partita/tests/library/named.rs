//! Options by name, as a front end in another language gives them.

use std::time::Duration;

use partita::frontend::{self, Frontend, Given};
use partita::{
    Centrality, Cluster, ClusterSolver, Color, Embed, Error, ErrorKind, Format, Generate,
    Generator, HyperObjective, Hypercluster, Labelling, Map, Maxflow, Radius, Reading, Report,
    Resolution, Score,
};
use serde_json::{Value, json};

use crate::{fixture, outcome};

struct Quiet;

impl Frontend for Quiet {}

fn given(value: Value) -> Given {
    match value {
        Value::Bool(yes) => Given::Bool(yes),
        Value::Number(x) => x.as_i128().map_or(Given::Number(x.as_f64().unwrap()), Given::Integer),
        Value::String(text) => Given::Text(text),
        Value::Array(items) => Given::List(items.into_iter().map(given).collect()),
        Value::Object(all) => Given::Options(all.into_iter().map(|(k, v)| (k, given(v))).collect()),
        Value::Null => Given::Labels(Labelling::from_pairs([(0, 0)])),
    }
}

fn run(task: &str, file: &str, options: Value) -> Result<Report, Error> {
    frontend::run(task, fixture(file).into(), given(options), &Quiet)
}

#[test]
fn an_option_by_name_does_what_its_method_does() {
    let (lesmis, davis) = (&fixture("lesmis.csv"), &fixture("davis.hyperedges"));
    let cluster = |options: Cluster| ("cluster", "lesmis.csv", options.run(lesmis));
    let hyper = |options: Hypercluster| ("hypercluster", "davis.hyperedges", options.run(davis));
    let backwards = Reading::new().format(Format::Edges).separator(',').unweighted(true);
    for (options, (task, file, typed)) in [
        (json!({"resolution": 2}), cluster(Cluster::new().resolution(2.0))),
        (json!({"resolution": "auto"}), cluster(Cluster::new().resolution(Resolution::Auto))),
        (json!({"solver": "cnm"}), cluster(Cluster::new().solver(ClusterSolver::Cnm))),
        (json!({"radius": 1, "seed": 3}), cluster(Cluster::new().radius(Radius::Hops(1)).seed(3))),
        (json!({"radius": "average"}), cluster(Cluster::new().radius(Radius::Average))),
        (
            json!({"generations": 2, "time_limit": 1e30}),
            cluster(Cluster::new().generations(2).time_limit(Duration::MAX)),
        ),
        (
            json!({"reading": {"format": "edges", "separator": "comma", "unweighted": true, "columns": [2, "source"]}}),
            cluster(Cluster::new().reading(backwards.columns(("2".into(), "source".into())))),
        ),
        (
            json!({"objective": "linear"}),
            hyper(Hypercluster::new().objective(HyperObjective::Linear)),
        ),
        (json!({"objective": 0.5}), hyper(Hypercluster::new().objective(HyperObjective::Tau(0.5)))),
        (json!({"k": 4}), ("embed", "lesmis.csv", Embed::new().k(4..=4).run(lesmis))),
        (json!({"k": [5, 6]}), ("embed", "lesmis.csv", Embed::new().k(5..=6).run(lesmis))),
        (json!({"colors": 5}), ("color", "lesmis.csv", Color::new().colors(5).run(lesmis))),
        (
            json!({"edges": true}),
            ("centrality", "lesmis.csv", Centrality::new().edges(true).run(lesmis)),
        ),
        (
            json!({"source": 2, "flows": true}),
            (
                "maxflow",
                "pipes.max",
                Maxflow::new().source("2").flows(true).run(fixture("pipes.max")),
            ),
        ),
        (
            json!({"evidence": [[0, 0]]}),
            ("map", "triangle.uai", Map::new().evidence(vec![(0, 0)]).run(fixture("triangle.uai"))),
        ),
    ] {
        let named = outcome(run(task, file, options.clone()));
        assert_eq!(named, outcome(typed), "{options}");
        assert_ne!(named, outcome(run(task, file, json!({}))), "{options} changes nothing");
    }
}

#[test]
fn scores_and_generators_take_their_options_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let (davis, found) = (fixture("davis.hyperedges"), folder.path().join("found.tsv"));
    Hypercluster::new().output(&found).run(&davis).unwrap();
    let typed = Score::new().labels(&found).objective(HyperObjective::Tau(2.0)).run(&davis);
    let typed = outcome(typed);
    for objective in [json!(2), json!("2")] {
        let options = json!({"labels": found, "objective": objective});
        assert_eq!(outcome(run("score", "davis.hyperedges", options)), typed);
    }
    let error = run("score", "davis.hyperedges", json!({"labels": found, "objective": "cpm"}));
    assert!(error.unwrap_err().to_string().contains("is for graphs"));

    let named = frontend::generate(given(json!("dc_sbm")), given(json!({"p_in": 0.2})), &Quiet);
    assert_eq!(outcome(named), outcome(Generate::new().p_in(0.2).run(Generator::Dcsbm)));
}

#[test]
fn a_bad_value_is_refused_with_its_option_and_what_was_found() {
    use ErrorKind::{Type, Usage};
    for (options, kind, message) in [
        (json!({"colours": 2}), Type, "there is no option `colours`"),
        (json!({"levels": 1}), Type, "`levels` must be true or false, found 1"),
        (json!({"restarts": 1.5}), Type, "found 1.5"),
        (json!({"restarts": -1}), Usage, "`restarts` must be a whole number from 0 to"),
        (json!({"solver": "best"}), Usage, "`solver` must be one of "),
        (json!({"solver": true}), Type, "found true"),
        (json!({"resolution": "high"}), Type, "must be a number or \"auto\", found \"high\""),
        (json!({"time_limit": -1}), Usage, "a finite number of seconds, 0 or more, found -1"),
        (json!({"fixed": 3}), Type, "`fixed` must be labels or a path"),
        (json!({"plot": null}), Type, "`plot` must be a path, found something else"),
        (json!({"reading": []}), Type, "`reading` must be a set of options, found 0 items"),
        (json!({"reading": {"columns": [1, 2, 3]}}), Usage, "must be a pair, found 3 items"),
        (json!({"reading": {"separator": "::"}}), Usage, "must be one character"),
    ] {
        let error = run("cluster", "lesmis.csv", options).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(message),
            "{message}: {error:?}"
        );
    }
    assert_eq!(run("clutter", "lesmis.csv", json!({})).unwrap_err().kind(), Usage);
}
