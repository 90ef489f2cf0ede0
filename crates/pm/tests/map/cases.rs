//! The builder's checks, the options' checks, and stopping early.

use std::ops::ControlFlow;
use std::time::Duration;

use pm::map::{self, Answer, Exact, Inference, Model, ModelBuilder, Request, Solver, Status, Trws};
use pm::{Balls, Error, Partition, Progress};

use crate::models::{FORBIDDEN, Tables, grid_edges};

fn pair() -> ModelBuilder {
    let mut builder = ModelBuilder::new();
    builder.add_variable(&[0.0, 1.0]).unwrap();
    builder.add_variable(&[0.0, 0.0, 0.0]).unwrap();
    builder
}

#[track_caller]
fn refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn the_builder_refuses_terms_that_do_not_fit_and_stays_usable() {
    let mut builder = pair();
    refused(builder.add_variable(&[]), "variable 2 has 0 labels");
    refused(builder.add_variable(&[f64::NAN]), "one is NaN");
    refused(builder.add_unary(0, &[f64::INFINITY, 0.0]), "one is inf");
    refused(builder.add_unary(1, &[0.0]), "variable 1 has 3 labels");
    refused(builder.add_pairwise(0, 2, &[0.0; 4]), "no variable 2");
    refused(builder.add_pairwise(0, 1, &[0.0; 4]), "2 × 3 table");
    refused(builder.add_potts(1, 1, 1.0), "twice");
    let table = builder.add_table(3, 2, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]).unwrap();
    refused(builder.add_shared(0, 1, table), "need a 2 × 3 table");
    refused(pair().add_shared(1, 0, table), "another builder");
    refused(Model::from_binary_energy(&[0.0; 2], &[(0, 1)], &[]), "1 edges have 0");
    let mut model = builder.build().unwrap();
    assert_eq!((model.variable_count(), model.edge_count()), (2, 0));
    refused(model.observe(1, 3), "variable 1 has no label 3");
    refused(model.value(&[0]), "1 labels for 2 variables");
}

#[test]
fn shared_potts_and_constant_terms_add_up() {
    let mut builder = pair();
    let table = builder.add_table(3, 2, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]).unwrap();
    builder.add_shared(1, 0, table).unwrap();
    builder.add_shared(1, 0, table).unwrap();
    builder.add_potts(0, 1, 0.5).unwrap();
    builder.add_constant(100.0).unwrap();
    let model = builder.build().unwrap();
    assert_eq!(model.value(&[1, 1]).unwrap(), 100.0 + 1.0 + 8.0);
    assert_eq!(map::solve(&model).unwrap().value(), 100.0 + 1.0 + 12.0 - 0.5);
}

#[test]
fn an_infeasible_model_has_no_labels() {
    let mut builder = pair();
    builder.add_potts(0, 1, f64::INFINITY).unwrap();
    let mut model = builder.build().unwrap();
    model.observe(1, 2).unwrap();
    let solution = map::solve(&model).unwrap();
    assert_eq!((solution.status(), solution.upper_bound()), (Status::Infeasible, FORBIDDEN));
    assert_eq!(solution.into_labels(), None);
}

struct Fixed(Answer);

impl Solver for Fixed {
    fn solve(&self, _: &Request<'_>) -> Result<Answer, Error> {
        Ok(self.0.clone())
    }
}

#[test]
fn bad_options_and_bad_answers_are_refused() {
    let model = pair().build().unwrap();
    let run = |options: Inference| options.run(&model);
    let answer = |answer| run(Inference::new().solver(Fixed(answer)));
    refused(answer(Answer::new(vec![0])), "1 labels for 2 variables");
    refused(answer(Answer::new(vec![0, 3])), "no label 3");
    refused(answer(Answer::new(vec![1, 0]).upper_bound(f64::NAN)), "not a number");
    refused(answer(Answer::new(vec![1, 0]).upper_bound(0.5)), "below a value reached");
    refused(run(Inference::new().solver(Trws::new().max_iterations(0))), "max_iterations");
    refused(run(Inference::new().solver(Trws::new().tolerance(-1.0))), "tolerance");
    refused(run(Inference::new().warm_start(vec![2, 0])), "warm_start");
    refused(run(Inference::new().balls(Balls::new().radius(0))), "radius");
    assert!(run(Inference::new().partition(Partition::whole(3))).is_err());
}

#[test]
fn a_stopped_run_returns_its_best_so_far() {
    let model = Tables::spin_glass(1600, &grid_edges(40, 40), 1).model();
    let exact = Inference::new().solver(Exact::new());
    let at_first_repair = Progress::new(|step| match step.stage {
        "repair" => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    let early = exact.clone().time_limit(Duration::ZERO).run(&model).unwrap();
    let later = exact.progress(at_first_repair).run(&model).unwrap();
    for solution in [&early, &later] {
        assert!(solution.interrupted() && solution.status() == Status::Feasible);
        assert_eq!(model.value(solution.labels().unwrap()).unwrap(), solution.value());
    }
    assert!(early.value() < later.value() && later.upper_bound() < early.upper_bound());
    let unhurried = Inference::new().solver(Trws::new()).time_limit(Duration::MAX);
    assert!(!unhurried.run(&model).unwrap().interrupted());
}
