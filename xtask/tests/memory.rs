//! The libraries' estimates of memory, against what an allocator counts. The cap is the whole
//! process's, so this program has one test.
#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::error::Error;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use gee::{Classifier, DMatrix, Encoder, Ensemble, KMeans, Method, Spectral};
use graph_core::{Graph, Hypergraph, Progress, memory};
use pm::map::{Inference, ModelBuilder, Trws};
use synth::blocks::{BlockModel, Planted};
use synth::{graphs, hypergraphs};

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(freed: usize, taken: usize) {
    let change = taken.wrapping_sub(freed);
    PEAK.fetch_max(HELD.fetch_add(change, Relaxed).wrapping_add(change), Relaxed);
}

// SAFETY: every call goes to `System` with the same arguments, and returns what that returned.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller keeps this method's contract, which is also `System`'s.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        // SAFETY: as in `alloc`.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `work` with `bytes` of address space to spare, as under `ulimit -v`.
fn capped<T>(bytes: u64, work: impl FnOnce() -> T) -> T {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let size = status.split("VmSize:").nth(1).unwrap().split_whitespace().next().unwrap();
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to a local that outlives the call.
    assert_eq!(unsafe { libc::getrlimit(libc::RLIMIT_AS, &raw mut limit) }, 0);
    let set = |rlim_cur| {
        let wanted = libc::rlimit { rlim_cur, ..limit };
        // SAFETY: the reference outlives the call.
        assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &wanted) }, 0);
    };
    set(1024 * size.parse::<u64>().unwrap() + bytes);
    let result = work();
    set(limit.rlim_cur);
    result
}

/// Under a cap, `work` is refused. Without, it takes what the refusal said, or somewhat less.
fn check<T, E: Error>(name: &str, work: impl Fn() -> Result<T, E>) {
    let refusal = capped(30_000_000, &work).err().expect(name).to_string();
    let figure = refusal.split("would need about ").nth(1).and_then(|rest| rest.split_once(" MB"));
    let estimate: f64 = figure.expect(&refusal).0.parse().unwrap();
    let before = HELD.load(Relaxed);
    PEAK.store(before, Relaxed);
    drop(work().expect(name));
    let taken = (PEAK.load(Relaxed) - before) as f64 / 1e6;
    println!("{name}: {taken:.0} MB; {refusal}");
    assert!((0.5 * estimate..estimate + 2.0).contains(&taken), "{name}: {taken} MB; {refusal}");
}

fn generators() {
    check("grid", || graphs::grid(900, 900));
    check("small world", || graphs::watts_strogatz(300, 300, 4, 1, 0));
    check("regular", || graphs::random_regular(100_000, 20, 0));
    check("attachment", || graphs::barabasi_albert(200_000, 8, 0));
    check("planted", || Planted::new(300_000, 1_000_000, 1000).generate());
    check("block edges", || BlockModel::uniform(5000, 4, 0.3, 0.1).generate());
    check("block vertices", || BlockModel::uniform(2_000_000, 4, 0.0, 0.0).generate());
    check("hyperedges", || hypergraphs::Planted::new(1000, 500_000, 4).generate());
    check("Chung–Lu", || hypergraphs::chung_lu(&[1.0; 10], &[1000; 3000], 0));
    check("image", || synth::flow::ImageGrid::new(500, 500).generate());
    check("assignment", || synth::lp::Qap::new(5, 6).generate());
}

fn embeddings() {
    let graph = &Planted::new(100_000, 200_000, 4).generate().unwrap().0;
    let labels: Vec<_> = graph.vertices().map(|v| Some(v % 50)).collect();
    check("labels", || Encoder::new().separate_directions(true).run(graph, &labels));
    check("prediction", || Classifier::new().run(graph, &labels));
    for method in [Method::Likelihood, Method::Paper] {
        let options = Ensemble::new().method(method).k(35..=36).replicates(2).iterations(1);
        check("ensemble", || options.clone().laplacian(true).run(graph));
    }
    check("spectral", || Spectral::adjacency(3).tolerance(0.3).run(graph));
    let points = DMatrix::from_fn(100_000, 30, |i, j| (i * j % 7) as f64);
    check("k-means", || KMeans::new(3).restarts(1).iterations(1).run(&points));
}

fn structures() {
    check("vertices", || Graph::from_edges(5_000_000, []));
    check("hypergraph", || Hypergraph::from_hyperedges(5_000_000, [[0, 1]]));
    let one = Hypergraph::from_hyperedges(1300, [Vec::from_iter(0..1300)]).unwrap();
    check("2-section", || hmod::two_section(&one, hmod::PairWeight::KeepDegrees));
    let pajek = "*Vertices 300000\n1 \"a\"\n*Edges\n1 2\n";
    check("Pajek", || graph_io::read_graph(graph_io::Source::bytes("a.net", pajek)));
}

fn solvers() {
    let graph = &Planted::new(20_000, 200_000, 4).generate().unwrap().0;
    check("CNM", || pm::Clusterer::new().solver(pm::Cnm::new()).run(graph));
    let clique = &graphs::random_regular(400, 399, 0).unwrap();
    check("Girvan–Newman", || {
        let first_step = Progress::new(|_| std::ops::ControlFlow::Break(()));
        pm::Clusterer::new().solver(pm::GirvanNewman::new()).progress(first_step).run(clique)
    });
    let (mut potts, mut repeated) = (ModelBuilder::new(), ModelBuilder::new());
    let table = repeated.add_table(50, 50, &Vec::from_iter((0..2500).map(f64::from))).unwrap();
    for v in 0..50 {
        potts.add_variable(&[0.0; 4000]).unwrap();
        repeated.add_variable(&[0.0; 50]).unwrap();
        for u in 0..v {
            potts.add_potts(u, v, -1.0).unwrap();
            repeated.add_potts(u, v, f64::from(50 * u + v)).unwrap();
            repeated.add_shared(u, v, table).unwrap();
        }
    }
    let potts = potts.build().unwrap();
    check("messages", || Inference::new().solver(Trws::new().max_iterations(1)).run(&potts));
    check("repeated terms", || repeated.clone().build());
}

#[test]
fn what_does_not_fit_is_refused_with_a_true_figure() {
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool(1).install(|| [generators, embeddings, structures, solvers].map(|cases| cases()));

    let four = pool(4);
    // Each thread takes its heap's address space with its first allocation.
    four.broadcast(|_| std::hint::black_box(vec![0; 1000]));
    four.install(|| {
        let threads = |bytes| memory::throttle(bytes, 10, rayon::current_num_threads);
        assert_eq!(capped(1_000_000_000, || [1e8, 4e8, 2e9].map(threads)), [4, 2, 1]);
    });
}
