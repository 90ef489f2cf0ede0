//! Processes as threads that talk over the loopback interface.
#![allow(dead_code, reason = "each test program uses some")]

use std::net::TcpListener;

use pm_timely::Hosts;

/// So many free addresses.
pub(crate) fn addresses(count: usize) -> Vec<String> {
    let ports: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    ports.into_iter().map(|port| port.local_addr().unwrap().to_string()).collect()
}

/// What each of `count` processes returns.
pub(crate) fn together<T: Send>(count: usize, run: impl Fn(Hosts) -> T + Sync) -> Vec<T> {
    let (addresses, run) = (&addresses(count), &run);
    std::thread::scope(|scope| {
        let start = |i| scope.spawn(move || run(Hosts::new(addresses, i).unwrap()));
        let running: Vec<_> = (0..count).map(start).collect();
        running.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
