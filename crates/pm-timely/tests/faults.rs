//! A process is killed, frozen or interrupted in each phase, while library callers are its peers.
//!
//! This is the only test of its program, so that the threads can be counted. The victim is another run
//! of the program.
#![cfg(target_os = "linux")]

mod common;

use std::ops::ControlFlow;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use pm_timely::{Clusterer, Error, Hosts, Inference, Input, Progress};

const TEST: &str = "every_fault_ends_the_run_and_leaves_nothing_behind";
const PHASES: [&str; 6] =
    ["connecting", "reading", "growing balls", "solving parts", "repairing", "finishing"];

/// Whether the run was interrupted.
fn run(hosts: Hosts, file: &Path, progress: &Progress) -> Result<bool, Error> {
    let (hosts, input) =
        (hosts.timeout(Duration::from_secs(10)), Input::shared(file).in_blocks(4096));
    let (balls, progress) = (pm::Balls::new().part_size(20), progress.clone());
    Ok(match file.ends_with("model") {
        true => Inference::new().balls(balls).progress(progress).run(&hosts, &input)?.interrupted(),
        false => {
            Clusterer::new().balls(balls).progress(progress).run(&hosts, &input)?.interrupted()
        }
    })
}

/// Is the last process, and suffers the fault when it reports the phase.
fn suffer(orders: &str) {
    let [fault, phase, file, addresses] =
        orders.split('\n').map(String::from).collect::<Vec<_>>().try_into().unwrap();
    let progress = Progress::new(move |step| match (&*fault, step.stage == phase) {
        (_, false) => ControlFlow::Continue(()),
        ("INT", true) => ControlFlow::Break(()),
        (signal, true) => {
            let line = format!("kill -{signal} {}", std::process::id());
            assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
            ControlFlow::Continue(())
        }
    });
    let _ = run(Hosts::new(addresses.split(' '), 2).unwrap(), file.as_ref(), &progress);
}

fn survive(fault: &str, phase: &str, file: &Path, addresses: &[String]) {
    let orders = [fault, phase, file.to_str().unwrap(), &addresses.join(" ")].join("\n");
    let mut victim = Command::new(std::env::current_exe().unwrap());
    let mut victim = victim.arg(TEST).env("VICTIM", orders).stdout(Stdio::null()).spawn().unwrap();
    let (start, progress) = (Instant::now(), Progress::default());
    let process = |i| run(Hosts::new(addresses, i)?, file, &progress);
    let results = std::thread::scope(|scope| {
        let other = scope.spawn(|| process(1));
        [process(0), other.join().unwrap()]
    });
    victim.kill().and_then(|()| victim.wait()).unwrap();
    let case = format!("{fault} while {phase}: {results:?}");
    assert!(start.elapsed() < Duration::from_secs(30) && !progress.is_cancelled(), "{case}");
    for result in results {
        match result {
            Ok(interrupted) => assert!(interrupted && fault == "INT", "{case}"),
            Err(error) => {
                assert!(error.to_string().contains("process 2"), "{case}");
                assert!(fault != "INT" || phase == "connecting", "{case}");
            }
        }
    }
}

/// A peer's Ctrl-C reaches a solver that would take hours.
fn interrupt_long_work(file: &Path) {
    let first = Progress::default();
    let results = common::together(2, |hosts| {
        let progress = if hosts.process() == 0 { first.clone() } else { Progress::default() };
        let options = Clusterer::new().solver(Endless(first.clone())).part_size(20);
        options.progress(progress).run(&hosts, &Input::shared(file))
    });
    assert!(results.into_iter().all(|found| found.unwrap().interrupted()));
}

/// Cancels a process, and works until it hears of that.
#[derive(Debug)]
struct Endless(Progress);

impl pm::Solver for Endless {
    fn solve(&self, problem: &pm::Problem<'_>) -> Result<pm::Solution, pm::Error> {
        self.0.cancel();
        let start = Instant::now();
        while problem.report("waiting", 0, None).is_continue() {
            assert!(start.elapsed() < Duration::from_secs(30));
            std::thread::sleep(Duration::from_millis(5));
        }
        pm::Louvain::new().solve(problem)
    }
}

fn threads() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

#[test]
fn every_fault_ends_the_run_and_leaves_nothing_behind() {
    if let Ok(orders) = std::env::var("VICTIM") {
        return suffer(&orders);
    }
    let folder = tempfile::tempdir().unwrap();
    let [graph, model] = ["graph", "model"].map(|name| folder.path().join(name));
    let edges: Vec<_> = (0..600).map(|i| (i % 200, (i % 200 + 1 + i / 200 * 3) % 200)).collect();
    let lines =
        |start: &str| edges.iter().map(|(u, v)| format!("{start}{u} {v}\n")).collect::<String>();
    std::fs::write(&graph, lines("")).unwrap();
    let (labels, tables) = ("2 ".repeat(200), "4 1 2 2 1\n".repeat(600));
    std::fs::write(&model, format!("MARKOV 200 {labels} 600\n{}{tables}", lines("2 "))).unwrap();

    rayon::broadcast(|_| ());
    let before = threads();
    let faults =
        ["KILL", "STOP", "INT"].into_iter().flat_map(|fault| PHASES.map(|phase| (fault, phase)));
    let cases: Vec<_> = faults.flat_map(|case| [(case, &graph), (case, &model)]).collect();
    let addresses = common::addresses(3 * cases.len());
    std::thread::scope(|scope| {
        for (&((fault, phase), file), addresses) in cases.iter().zip(addresses.chunks(3)) {
            scope.spawn(move || survive(fault, phase, file, addresses));
        }
    });
    interrupt_long_work(&graph);
    for file in [&graph, &model] {
        let again = common::together(3, |hosts| run(hosts, file, &Progress::default()).unwrap());
        assert_eq!(again, [false; 3]);
    }
    // The system lists a thread for a moment after it has been joined.
    let is_tidy = |_| {
        threads() == before || {
            std::thread::sleep(Duration::from_millis(10));
            false
        }
    };
    assert!((0..200).any(is_tidy), "{} threads, and {before} before", threads());
}
