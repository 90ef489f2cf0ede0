//! Models as other tools write them, and the options of `lp`.

use crate::{Desk, assert_failed};

#[test]
fn linear_programs_of_modelling_tools_have_their_optima() {
    let desk = Desk::with("tests/cases/solving");
    for (arguments, optimum) in [
        ("lp-pulp-max.mps", 24.0),
        ("lp-ortools-unused.mps", 29.0),
        ("lp-cplex-format.lp", 20.0),
        ("lp-lazycons.mps", -13.0),
    ] {
        let found = desk.number(&format!("lp {arguments}"), "objective");
        assert!((found - optimum).abs() < 1e-6, "{arguments}: {found}");
    }
    desk.write("model.txt", desk.read("lp-cplex-format.lp"));
    assert_eq!(desk.json("info model.txt")["format"], "lp");
    desk.write("edges.txt", "max anna\nanna st\n");
    assert_eq!(desk.json("info edges.txt")["format"], "edges");
}

#[test]
fn flags_overrule_the_sense_and_limit_the_time() {
    let desk = Desk::new();
    for sense in ["Minimize", "Maximize"] {
        desk.write("a.lp", format!("{sense}\n x + 2 y\nSubject To\n x + y >= 1\n x + 3 y <= 9\nBounds\n x <= 3\n y <= 5\nEnd\n"));
        for (flag, optimum) in [("--minimize", 1.0), ("--maximize", 7.0)] {
            assert!((desk.number(&format!("lp a.lp {flag}"), "objective") - optimum).abs() < 1e-6);
        }
    }
    // The columns' bounds alone allow 13, and the first point, 0, is not feasible.
    let early = desk.json("lp a.lp --time-limit 0");
    assert_eq!(early["status"], "approximate");
    assert_eq!((early["lower"].as_f64(), early["upper"].as_f64()), (None, Some(13.0)));
    let both = desk.command("lp a.lp --minimize --maximize").output().unwrap();
    assert_failed(&both, 2, "--minimize");
}

#[test]
fn a_variable_may_have_two_parents() {
    let desk = Desk::with("tests/cases/solving");
    let value = desk.number("map map-two-parents.uai -o labels.csv", "value");
    assert!((value + 0.9728610833625494).abs() < 1e-12);
    assert_eq!(desk.read("labels.csv"), "variable,label\n0,0\n1,0\n2,0\n");
}
