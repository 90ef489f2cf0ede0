//! Reading and writing MPS.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qsc::lp::{Mps, Sense, solve};

use crate::solving::planted;

const INF: f64 = f64::INFINITY;
const EVERYTHING: &str = "\
* a comment
NAME demo
OBJSENSE
    MAX
ROWS
 N gain
 L cap
 G need
 E band
COLUMNS
 M1 'MARKER' 'INTORG'
 x gain 3 cap 1
 x band 1
 M2 'MARKER' 'INTEND'
 y gain 2 cap 1
 y need 1
 z band -1
 w cap 1
 v cap 1
RHS
 cap 10 need 1
 band 2 gain -5
RANGES
 R need 4 band -1.5
BOUNDS
 UP B x 4
 FR B y
 MI B z
 FX B w 2.5
 BV B v
ENDATA
";

#[test]
fn every_section_has_its_meaning() {
    let mps = Mps::parse(EVERYTHING).unwrap();
    let model = mps.model();
    assert_eq!((model.sense(), model.offset()), (Sense::Maximize, 5.0));
    assert_eq!(model.row_bounds(), [(-INF, 10.0), (1.0, 5.0), (0.5, 2.0)]);
    assert_eq!(
        model.column_bounds(),
        [(0.0, 4.0), (-INF, INF), (-INF, INF), (2.5, 2.5), (0.0, 1.0)]
    );
    assert!(mps.warnings().iter().any(|warning| warning.contains("integer")));
    assert!((solve(model).unwrap().objective().unwrap() - 24.0).abs() < 1e-7);
}

#[test]
fn fixed_columns_may_hold_blanks() {
    let text = "NAME\nROWS\n N  COST\n G  ROW A\nCOLUMNS\n    COL 1     COST               2.0   ROW A              1.0\n\
                RHS\n              ROW A              3.0\nENDATA\n";
    let model = Mps::parse(text).unwrap().into_model();
    assert_eq!((&*model.column_name(0), model.row_bounds()), ("COL 1", &[(3.0, INF)][..]));
}

#[test]
fn mistakes_name_their_line() {
    for (from, to, line) in [
        ("RANGES", "RANGERS", 23),
        (" y need", " y want", 16),
        ("x 4", "x four", 26),
        (" G need", " Q need", 8),
    ] {
        let message = Mps::parse(&EVERYTHING.replace(from, to)).unwrap_err().to_string();
        assert!(message.starts_with(&format!("line {line}:")), "{message}");
    }
    assert!(
        Mps::parse(&EVERYTHING.replace("ENDATA\n", "")).unwrap_err().to_string().contains("ENDATA")
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_written_model_reads_back((model, _, _) in planted()) {
        let mut text = Vec::new();
        model.write_mps(&mut text).unwrap();
        let copy = Mps::parse(&String::from_utf8(text).unwrap()).unwrap().into_model();
        prop_assert_eq!((copy.costs(), copy.offset(), copy.column_bounds()), (model.costs(), model.offset(), model.column_bounds()));
        prop_assert_eq!((copy.row_bounds(), copy.matrix()), (model.row_bounds(), model.matrix()));
    }

    #[test]
    fn damaged_text_is_read_or_refused_by_line(edits in vec((0..EVERYTHING.len(), "[ \n\tA-Z0-9.é*'-]{0,3}"), 1..5)) {
        let mut text: Vec<String> = EVERYTHING.chars().map(String::from).collect();
        edits.into_iter().for_each(|(at, new)| text[at] = new);
        if let Err(error) = Mps::parse(&text.concat()) {
            prop_assert!(matches!(error, qsc::Error::Parse { .. }), "{}", error);
        }
    }
}
