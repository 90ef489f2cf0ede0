//! The inputs that several workloads share.

use std::path::PathBuf;

use anyhow::Result;

use super::bench::Bench;
use crate::workspace::execute;

pub(super) fn blocks_1m(bench: &Bench) -> Result<PathBuf> {
    bench.generated("blocks-1m.tsv", "blocks-1m --labels-out blocks-1m.labels")
}

pub(super) fn blocks_10m(bench: &Bench) -> Result<PathBuf> {
    bench.generated("blocks-10m.tsv", "blocks-10m")
}

pub(super) fn grid_energy(bench: &Bench) -> Result<PathBuf> {
    bench.generated("grid-1m.uai", "grid-1m --energy 1")
}

pub(super) fn hyperedges_1m(bench: &Bench) -> Result<PathBuf> {
    bench.generated(
        "planted-1m.hyperedges",
        "hyper-planted --vertices 200000 --edges 1000000 --blocks 200",
    )
}

pub(super) fn attachment(bench: &Bench) -> Result<PathBuf> {
    bench.generated("barabasi-albert-333k.tsv", "barabasi-albert --vertices 333333 --degree 3")
}

pub(super) fn emails(bench: &Bench) -> Result<PathBuf> {
    bench.real(
        "snap/email-Enron.edges.gz",
        "planted-184k.tsv",
        "planted --vertices 36692 --edges 183831 --blocks 50",
    )
}

pub(super) fn visits(bench: &Bench) -> Result<PathBuf> {
    bench.real(
        "large/gowalla-checkins.edges.gz",
        "planted-810k.tsv",
        "planted --vertices 70000 --edges 810000 --blocks 30",
    )
}

pub(super) fn collaborations(bench: &Bench) -> Result<PathBuf> {
    bench.real(
        "snap/ca-HepTh.edges",
        "planted-26k.tsv",
        "planted --vertices 9875 --edges 25973 --blocks 50",
    )
}

/// knn-4m, a weighted nearest-neighbour graph, or without the data a planted graph of its size.
pub(super) fn neighbours(bench: &Bench) -> Result<PathBuf> {
    let Some((maker, mut python)) = bench.data("large/make_knn.py").zip(bench.python()) else {
        let model = "planted --vertices 400000 --edges 3700000 --blocks 30";
        return bench.generated("planted-4m.tsv", model);
    };
    bench.made("knn-4m.edges", |path| execute(python.arg(maker).arg(path)))
}
