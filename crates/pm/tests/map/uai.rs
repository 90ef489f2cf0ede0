//! Reading and writing UAI files.

use std::io::Read;

use pm::map::{Model, uai};
use proptest::prelude::*;

use crate::models::{FORBIDDEN, Tables, config, same};

const MODEL: &str = "MARKOV\n2\n2 3\n2\n1 0\n2 1 0\n\n2\n0.5 1.5\n\n6\n1 2\n3 0\n5 6\n";

fn values(model: &Model) -> Vec<f64> {
    (0..6).map(|i| model.value(&[i % 2, i / 2]).unwrap()).collect()
}

fn model() -> Model {
    uai::parse_model(MODEL).unwrap()
}

#[test]
fn the_last_variable_of_a_scope_runs_fastest() {
    let expected = [0.5, 3.0, 1.5, 0.0, 2.5, 9.0].map(f64::ln);
    assert!(values(&model()).into_iter().zip(expected).all(|(a, b)| same(a, b)));
}

#[test]
fn ordinary_forms_give_the_same_model() {
    for text in [
        MODEL.replace('\n', "\r\n"),
        MODEL.replace('\n', "\r"),
        MODEL.replace('\n', " "),
        MODEL.replace(' ', "\t"),
        MODEL.replace(' ', "\u{a0}"),
        MODEL.replace('\n', "  # a remark\n\n"),
        MODEL.replace("MARKOV", "\u{feff}bayes"),
        MODEL.replace('.', ","),
        MODEL.replace("2 3\n", "2.0 3.0\n"),
        MODEL.replace("0.5 1.5", "5E-1 +1.5").replace("3 0\n", "3 -0.0e5\n"),
        format!("{MODEL}\u{1a}"),
    ] {
        assert_eq!(values(&uai::parse_model(&text).unwrap()), values(&model()), "{text:?}");
    }
}

#[test]
fn a_potential_too_small_for_a_float_is_not_a_constraint() {
    let model = uai::parse_model("MARKOV 1 3 1 1 0 3 1e-400 2e400 0").unwrap();
    let ten = std::f64::consts::LN_10;
    let expected = [-400.0 * ten, 2f64.ln() + 400.0 * ten, FORBIDDEN];
    assert!(model.unary(0).iter().zip(expected).all(|(&a, b)| same(a, b)));
}

#[test]
fn a_factor_that_is_too_large_or_repeats_a_variable_is_refused() {
    let full = format!("MARKOV 3 41 41 41 1 3 0 1 2 68921 {}", "1 ".repeat(68921));
    for (text, words) in [
        ("MARKOV 3 300 300 300 1 3 0 1 2", "limit of 16777216"),
        (&full, "limit of 65535"),
        ("MARKOV 2 1 1 1 3 0 1 0 1 1", "variable 0 twice"),
    ] {
        let message = uai::parse_model(text).unwrap_err().to_string();
        assert!(message.contains("factor 0") && message.contains(words), "{message}");
    }
}

#[test]
fn mistakes_are_refused_with_their_line_and_factor() {
    for (from, to, message) in [
        ("MARKOV", "graph", "line 1: a UAI model starts with MARKOV or BAYES"),
        ("2 3\n", "2 0\n", "line 3: variable 1 has 0 labels"),
        ("2 1 0", "2 2 0", "line 6: factor 1: there is no variable 2"),
        ("2 1 0", "2 1 1", "line 6: factor 1 names variable 1 twice"),
        ("\n6\n", "\n5\n", "line 11: the table of factor 1 declares 5 entries"),
        ("5 6\n", "5\n", "line 14: the file ends before entry 6 of 6 of factor 1"),
        ("5 6\n", "5 6 7\n", "line 14: \"7\" follows the last table"),
        ("3 0\n", "-3 0\n", "line 13: entry 3 of 6 of factor 1 is negative"),
        ("3 0\n", "nan 0\n", "line 13: entry 3 of 6 of factor 1 must be a number"),
        ("3 0\n", "inf 0\n", "line 13: entry 3 of 6 of factor 1 must be a number"),
        ("3 0\n", "3,5 0\n", "line 13: \"3,5\" has a comma, but other"),
        ("0.5 1.5", "1 1,500", "line 9: \"1,500\" has a comma, which could mark"),
    ] {
        let error = uai::parse_model(&MODEL.replace(from, to)).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

/// Allocating what these declare would take from 4 to 34 GB.
#[test]
fn declared_sizes_are_not_trusted() {
    let wide = format!("MARKOV 60000 {} 0", "65535 ".repeat(60_000));
    for (text, message) in [
        ("MARKOV 4000000000 2 2", "the file ends before the number of labels of variable 2"),
        ("MARKOV 99999999999", "above the limit"),
        ("MARKOV 1 2 4000000000 1 0", "the file ends before the number of variables of factor 1"),
        ("MARKOV 2 65535 65535 1 2 0 1 4294836225 1 1", "the file ends before entry 3"),
        (&wide, "in no factor"),
    ] {
        let error = uai::parse_model(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    let endless = uai::read_model(b"MARKOV ".chain(std::io::repeat(b'1')));
    assert!(endless.unwrap_err().to_string().contains("longer than 1024 bytes"));
}

#[test]
fn evidence_comes_with_or_without_a_sample_count() {
    let parse = |text| uai::parse_evidence(text, &model());
    for text in ["", "0", "1\n0\n"] {
        assert_eq!(parse(text).unwrap(), []);
    }
    for text in ["1 1 2", "1\n1 2", "1\n1 1 2", "2 1 2 1 2"] {
        assert_eq!(parse(text).unwrap(), [(1, 2)]);
    }
    for text in ["2 1 2 0 1", "1\r\n2\r\n1 2\r\n0 1\r\n"] {
        assert_eq!(parse(text).unwrap(), [(1, 2), (0, 1)]);
    }
    for (text, message) in [
        ("1\n2 0", "line 2: there is no variable 2"),
        ("1 0 2", "line 1: variable 0 has no label 2"),
        ("1 0 -1", "must be a whole number"),
        ("2 0 1", "2 observations need 4 numbers"),
        ("2 0 1\n0 0", "line 2: variable 0 is observed as 1 and as 0"),
        ("2\n1 0 1\n1 0 0", "2 samples"),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

/// Hands out a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..7])
    }
}

#[test]
fn words_survive_the_ends_of_buffers() {
    let edges = crate::models::grid_edges(30, 30);
    let tables = Tables::spin_glass(900, &edges, 1);
    let mut text = Vec::new();
    uai::write_model(&tables.model(), &mut text).unwrap();
    let labels: Vec<u32> = (0..900).map(|v| v * v / 7 % 2).collect();
    for model in [uai::read_model(&text[..]), uai::read_model(Trickle(&text))] {
        assert!(same(model.unwrap().value(&labels).unwrap(), tables.value(&labels)));
    }
}

const WORDS: &[&str] = &[
    "",
    "0",
    "1",
    "2",
    "3",
    "-1",
    "1,5",
    "1e999",
    "1e-9999999999999",
    "65535",
    "4294967295",
    "#",
    ".",
    "é",
    "\u{feff}",
    "\r",
    "MPE",
    "NaN",
    ";",
    "\"",
];

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn models_and_solutions_read_back(seed: u64, scale in prop::sample::select(&[1.0, 900.0][..])) {
        let mut tables = Tables::random(seed);
        tables.unary.iter_mut().flatten().for_each(|value| *value *= scale);
        let mut text = Vec::new();
        uai::write_model(&tables.model(), &mut text).unwrap();
        let model = uai::read_model(&text[..]).unwrap();
        for labels in tables.assignments().step_by(17) {
            prop_assert!(same(model.value(&labels).unwrap(), tables.value(&labels)));
            text.clear();
            uai::write_solution(&labels, &mut text).unwrap();
            let read = uai::parse_solution(std::str::from_utf8(&text).unwrap(), &model);
            prop_assert_eq!(read.unwrap(), labels);
        }
    }

    #[test]
    fn evidence_reads_back(seed: u64, counted: bool, gap in "[ \t\n]{1,2}") {
        let model = Tables::random(seed).model();
        let observed = (0..model.variable_count() as u32).rev().filter(|v| seed >> v & 1 == 1);
        let pairs: Vec<_> = observed.map(|v| (v, v % model.label_count(v) as u32)).collect();
        let words: String = pairs.iter().map(|(v, x)| format!("{gap}{v} {x}")).collect();
        let text = format!("{}{}{words}", if counted { "1\n" } else { "" }, pairs.len());
        prop_assert_eq!(uai::parse_evidence(&text, &model).unwrap(), pairs);
    }

    #[test]
    fn damaged_files_are_solved_or_refused_with_a_line(
        edits in prop::collection::vec((0..21usize, prop::sample::select(WORDS)), 1..4),
        noise in ".{0,40}",
    ) {
        let mut words: Vec<&str> = MODEL.split_whitespace().collect();
        words.resize(21, "");
        edits.iter().for_each(|&(at, word)| words[at] = word);
        let short: Vec<&str> = edits.iter().map(|edit| edit.1).collect();
        for text in [words.join(" "), short.join(" "), format!("MPE {}", short.join(" ")), noise] {
            let errors = [
                uai::parse_model(&text).and_then(|model| pm::map::solve(&model)).err(),
                uai::parse_evidence(&text, &model()).err(),
                uai::parse_solution(&text, &model()).err(),
            ];
            prop_assert!(errors.iter().flatten().all(|e| e.to_string().starts_with("line ")));
        }
    }
}
