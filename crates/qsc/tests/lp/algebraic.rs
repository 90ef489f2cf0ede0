//! Reading the LP format.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qsc::lp::{Model, Mps, Sense};

use crate::solving::planted;

/// Each list has the ways in which tools write one thing.
const SENSES: [[&str; 2]; 3] = [["Minimize", "Maximize"], ["min", "max"], ["MINIMUM", "MAXIMUM"]];
const HEADINGS: [&str; 4] = ["Subject To", "s.t.", "such that", "ST"];
const RELATIONS: [[&str; 2]; 3] = [["<=", ">="], ["<", ">"], ["=<", "=>"]];
const GAPS: [&str; 4] = [" ", "", "\n  ", " \\ a comment\r\n\t"];
const NAMES: [&str; 4] = ["x", "flow(a,b)_", "end_", "größe."];

fn write(model: &Model, style: &[usize]) -> String {
    let pick = |k: usize, choices: usize| style[k] % choices;
    let ([at_most, at_least], gap) = (RELATIONS[pick(0, 3)], GAPS[pick(1, 4)]);
    let name = |j: usize| format!("{}{j}", NAMES[pick(2, 4)]);
    let number = |x: f64| if pick(3, 2) == 0 { format!("{x}") } else { format!("{x:e}") };
    let term = |(j, &a): (usize, &f64)| {
        let factor = if a.abs() == 1.0 { String::new() } else { number(a.abs()) + " " };
        format!("{gap}{}{gap}{factor}{}", if a < 0.0 { '-' } else { '+' }, name(j))
    };
    let sense = SENSES[pick(4, 3)][usize::from(model.sense() == Sense::Maximize)];
    let objective: String = model.costs().iter().enumerate().map(term).collect();
    let mut text = format!("{sense}\n obj: {objective} {:+}\n", model.offset());
    text += HEADINGS[pick(5, 4)];
    for (i, row) in model.matrix().to_csr().outer_iterator().enumerate() {
        let sum: String = row.iter().map(term).chain([term((0, &0.0))]).collect();
        text += &match model.row_bounds()[i] {
            (lower, upper) if lower == upper => format!("\n r{i}: {sum} = {}", number(lower)),
            (lower, f64::INFINITY) => format!("\n r{i}: {sum} {at_least} {}", number(lower)),
            (f64::NEG_INFINITY, upper) => format!("\n {sum} {at_most} {}", number(upper)),
            (lower, upper) => format!("\n r{i}: {lower} {at_most} {sum} {at_most} {upper}"),
        };
    }
    text += "\nBounds";
    for (j, &bounds) in model.column_bounds().iter().enumerate() {
        text += &match bounds {
            (0.0, f64::INFINITY) => continue,
            (f64::NEG_INFINITY, f64::INFINITY) => format!("\n {} free", name(j)),
            (lower, upper) if lower == upper => format!("\n {} = {lower}", name(j)),
            (lower, upper) => format!("\n {lower} {at_most} {} {at_most} {upper}", name(j)),
        };
    }
    text + "\nEnd\n"
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_model_reads_back_in_any_spelling((model, _, _) in planted(), style in vec(0..12usize, 6), offset in -9.0..9.0) {
        let model = model.with_offset(offset).unwrap();
        let read = Mps::parse(&write(&model, &style)).unwrap().into_model();
        prop_assert_eq!((read.sense(), read.offset(), read.costs()), (model.sense(), offset, model.costs()));
        prop_assert_eq!((read.row_bounds(), read.column_bounds()), (model.row_bounds(), model.column_bounds()));
        prop_assert_eq!(read.matrix().to_dense(), model.matrix().to_dense());
    }

    #[test]
    fn a_file_that_is_cut_short_is_refused((model, _, _) in planted(), style in vec(0..12usize, 6), share in 0.0..1.0) {
        let text = write(&model, &style);
        let kept = (share * (text.chars().count() - 2) as f64) as usize;
        prop_assert!(Mps::parse(&text.chars().take(kept).collect::<String>()).is_err());
    }
}
