//! Runs of several real processes, on the loopback interface.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Output, Stdio};
use std::time::Duration;

use crate::{Desk, assert_failed, succeeded};

/// Writes a hosts file with free ports, and returns the addresses.
fn hosts(desk: &Desk, count: usize) -> Vec<String> {
    let ports: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    let addresses: Vec<_> =
        ports.iter().map(|port| port.local_addr().unwrap().to_string()).collect();
    desk.write("hosts", addresses.join("\n"));
    addresses
}

fn start(desk: &Desk, line: &str, process: usize) -> Child {
    let mut command = desk.command(&format!("{line} --hosts hosts --process {process} -o out.tsv"));
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(children: impl IntoIterator<Item = Child>) -> Vec<Output> {
    let all_started: Vec<_> = children.into_iter().collect();
    all_started.into_iter().map(|child| child.wait_with_output().unwrap()).collect()
}

/// The table of a run in which process `i` has the arguments `line(i)`.
fn table(desk: &Desk, count: usize, line: impl Fn(usize) -> String) -> String {
    hosts(desk, count);
    let outputs = finish((0..count).map(|i| start(desk, &line(i), i)));
    assert!(outputs.into_iter().map(succeeded).all(|printed| printed.is_empty()));
    desk.read("out.tsv")
}

fn assert_all_failed(desk: &Desk, outputs: &[Output], words: &str) {
    outputs.iter().for_each(|output| assert_failed(output, 1, words));
    assert!(!desk.has("out.tsv"));
}

#[test]
fn communities_are_the_same_on_one_two_and_four_processes_and_from_shards() {
    let desk = Desk::new();
    desk.run("generate planted --vertices 4000 --edges 60000 --blocks 10 -o g.tsv");
    let line = |_| "cluster g.tsv --part-size 200 --seed 5".to_owned();
    let alone = table(&desk, 1, line);
    assert!(alone == table(&desk, 2, line) && alone == table(&desk, 4, line));
    assert!(
        desk.number("score g.tsv out.tsv", "modularity")
            > 0.98 * desk.number("cluster g.tsv", "modularity")
    );
    for shard in 0..2 {
        desk.write(
            &format!("shard{shard}"),
            desk.read("g.tsv").lines().skip(shard).step_by(2).collect::<Vec<_>>().join("\n"),
        );
    }
    assert!(
        alone == table(&desk, 2, |i| format!("cluster shard{i} --shard --part-size 200 --seed 5"))
    );
}

#[test]
fn assignments_are_the_same_on_one_two_and_four_processes() {
    let desk = Desk::new();
    desk.run("generate grid --rows 30 --columns 30 --energy 1 -o m.uai");
    let line = |_| "map m.uai --part-size 50 --solution out.sol".to_owned();
    let alone = table(&desk, 1, line);
    assert!(alone == table(&desk, 2, line) && alone == table(&desk, 4, line));
    let value = desk.number("map m.uai --solver icm --time-limit 0 --warm-start out.sol", "value");
    assert!(value > 0.99 * desk.number("map m.uai", "value"));
}

#[test]
fn a_missing_process_is_named() {
    let desk = Desk::new();
    hosts(&desk, 3);
    let outputs =
        finish([0, 2].map(|i| start(&desk, "cluster karate.edges --connect-timeout 1", i)));
    assert_all_failed(&desk, &outputs, "process 1 (127.0.0.1:");
}

#[test]
fn another_input_or_option_stops_everyone() {
    let desk = Desk::new();
    desk.write("other.edges", desk.read("karate.edges").replace("1 2\n", "1 7\n"));
    for (odd, words) in [
        ("cluster other.edges", "another input"),
        ("cluster absent.edges", "absent.edges"),
        ("cluster karate.edges --seed 1", "another seed"),
        ("cluster karate.edges --solver cnm", "another solver"),
        ("map triangle.uai", "another job"),
    ] {
        hosts(&desk, 3);
        let outputs = finish(
            (0..3).map(|i| start(&desk, if i == 1 { odd } else { "cluster karate.edges" }, i)),
        );
        assert_all_failed(&desk, &outputs, words);
    }
}

#[test]
fn another_version_is_refused() {
    let desk = Desk::new();
    let address = hosts(&desk, 2).swap_remove(0);
    let child = start(&desk, "cluster karate.edges", 0);
    for connection in 0..2 {
        let attempt = |_| {
            TcpStream::connect(&address)
                .inspect_err(|_| std::thread::sleep(Duration::from_millis(20)))
                .ok()
        };
        let mut stream = (0..1000).find_map(attempt).unwrap();
        write!(stream, "partita-timely 1 {connection}\nversion=99.0\n\n").unwrap();
        stream.read_exact(&mut [0]).unwrap();
    }
    assert_all_failed(&desk, &finish([child]), "another version: 99.0 there");
}

#[test]
fn a_bad_line_in_one_share_is_told_to_all() {
    let desk = Desk::new();
    desk.write("bad.edges", desk.read("karate.edges") + "33 Zoë\n");
    hosts(&desk, 3);
    assert_all_failed(
        &desk,
        &finish((0..3).map(|i| start(&desk, "cluster bad.edges", i))),
        "bad.edges: line 79",
    );
}

/// Sends the last of three busy processes `signal`, and expects the others to say `words`.
#[cfg(unix)]
fn lose_a_process(signal: &str, words: &str) {
    let desk = Desk::new();
    // Girvan–Newman would take hours on parts of this size.
    desk.run("generate grid --rows 200 --columns 200 -o g.tsv");
    hosts(&desk, 3);
    let [first, second, mut last] =
        [0, 1, 2].map(|i| start(&desk, "cluster g.tsv --solver gn --part-size 20000", i));
    std::thread::sleep(Duration::from_secs(3));
    crate::signal(&last, signal);
    let outputs = finish([first, second]);
    last.kill().and_then(|()| last.wait()).unwrap();
    assert_all_failed(&desk, &outputs, words);
}

#[cfg(unix)]
#[test]
fn a_killed_process_stops_the_others() {
    lose_a_process("KILL", "stopped before the run was over");
}

#[cfg(unix)]
#[test]
fn a_frozen_process_stops_the_others() {
    lose_a_process("STOP", "was silent");
}
