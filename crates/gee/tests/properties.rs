//! The tuned code against dense, literal versions of the definitions.

use approx::assert_abs_diff_eq;
use gee::*;
use graph_core::ari;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use synth::blocks::{Planted, Simulation};

const N: usize = 40;

fn graph(directed: bool) -> impl Strategy<Value = Graph> {
    (vec((0..N as u32, 0..N as u32, 0.1..5.0), 60..200), any::<bool>()).prop_map(
        move |(edges, weighted)| {
            let graph = GraphBuilder::new(N).directed(directed).build_weighted(edges).unwrap();
            if weighted { graph } else { graph.into_unweighted() }
        },
    )
}

fn adjacency(graph: &Graph, diagonal: f64, laplacian: bool) -> DMatrix<f64> {
    let n = graph.vertex_count();
    let mut a = DMatrix::from_fn(n, n, |u, v| graph.weight(u as u32, v as u32).unwrap_or(0.0));
    a += DMatrix::identity(n, n) * diagonal * a.sum() / graph.targets().len() as f64;
    let scaled =
        |u: usize, v: usize| a[(u, v)] / (a.row(u).sum() * a.column(v).sum()).sqrt().max(1e-300);
    if laplacian { DMatrix::from_fn(n, n, scaled) } else { a.clone() }
}

fn naive(a: &DMatrix<f64>, labels: &[Option<u32>], k: usize, normalize: bool) -> DMatrix<f64> {
    let size =
        |class: usize| labels.iter().filter(|&&label| label == Some(class as u32)).count() as f64;
    let one_hot = |v: usize, class: usize| {
        if labels[v] == Some(class as u32) { 1.0 / size(class) } else { 0.0 }
    };
    let mut z = a * DMatrix::from_fn(labels.len(), k, one_hot);
    for mut row in z.row_iter_mut().filter(|row| normalize && row.norm() > 0.0) {
        row /= row.norm();
    }
    z
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_encoder_is_a_times_w(
        graph in graph(true),
        mut labels in vec(proptest::option::of(0..5u32), N),
        (normalize, laplacian, diagonal) in (any::<bool>(), any::<bool>(), 0..3u8),
    ) {
        labels[0] = Some(5);
        let encoder = Encoder::new().normalize(normalize).laplacian(laplacian).diagonal(diagonal.into());
        let both = adjacency(&graph.to_undirected(), diagonal.into(), laplacian);
        assert_abs_diff_eq!(encoder.run(&graph, &labels).unwrap(), naive(&both, &labels, 6, normalize), epsilon = 1e-12);
        let (a, z) = (adjacency(&graph, diagonal.into(), laplacian), encoder.separate_directions(true).run(&graph, &labels).unwrap());
        assert_abs_diff_eq!(z.columns(0, 6).into_owned(), naive(&a, &labels, 6, normalize), epsilon = 1e-12);
        assert_abs_diff_eq!(z.columns(6, 6).into_owned(), naive(&a.transpose(), &labels, 6, normalize), epsilon = 1e-12);
    }

    /// The MRI comes from the vector code and its updated counts, so it tests both.
    #[test]
    fn a_replicate_reports_the_embedding_and_mri_of_its_labels(
        graph in graph(false),
        (k, paper, laplacian, normalize) in (1..19usize, any::<bool>(), any::<bool>(), any::<bool>()),
    ) {
        let method = if paper { Method::Paper } else { Method::Likelihood };
        let options = Ensemble::new().method(method).k(k..=k).replicates(1).iterations(3);
        let found = options.laplacian(laplacian).normalize(normalize).run(&graph).unwrap();
        let z = naive(&adjacency(&graph, 0.5, laplacian), found.classes(), k, normalize);
        assert_abs_diff_eq!(found.matrix(), &z, epsilon = 1e-12);
        let core: Vec<usize> = (0..N).filter(|&v| found.classes()[v].is_some()).collect();
        let mean = |class| {
            let members: Vec<usize> = core.iter().copied().filter(|&v| found.classes()[v] == class).collect();
            z.select_rows(&members).row_mean()
        };
        let margin = |&v: &usize| {
            let distance = |class| (z.row(v) - mean(class)).norm();
            let others = core.iter().map(|&u| found.classes()[u]).filter(|&class| class != found.classes()[v]);
            distance(found.classes()[v]) - others.map(distance).fold(f64::MAX, f64::min)
        };
        let margins: Vec<f64> = core.iter().map(margin).collect();
        let share = |above: f64| margins.iter().filter(|&&margin| margin > above).count() as f64 / core.len() as f64;
        prop_assert!((share(1e-5)..=share(-1e-5)).contains(&found.mri()));
    }

    #[test]
    fn k_means_ends_with_each_row_nearest_its_own_mean(values in vec(-1e3..1e3, 150), k in 1..15usize) {
        let rows = DMatrix::from_vec(50, 3, values).add_scalar(1e9);
        let found = KMeans::new(k).restarts(2).run(&rows).unwrap();
        prop_assert!(found.part_count() <= k && found.part_count() + 1 >= k);
        prop_assert_eq!(mri(&rows, &found).unwrap(), 0.0);
    }

    #[test]
    fn spectra_equal_the_dense_ones(graph in graph(false), laplacian: bool, dimension in 1..12usize) {
        let options = if laplacian { Spectral::laplacian(dimension) } else { Spectral::adjacency(dimension) };
        let (found, a) = (options.tolerance(1e-9).run(&graph).unwrap(), adjacency(&graph, 0.0, laplacian));
        let mut sizes: Vec<f64> = a.symmetric_eigenvalues().iter().map(|value| value.abs()).collect();
        sizes.sort_by(|a, b| b.total_cmp(a));
        for ((column, value), size) in found.matrix().column_iter().zip(found.eigenvalues()).zip(sizes) {
            assert_abs_diff_eq!(value.abs(), size, epsilon = 1e-6);
            assert_abs_diff_eq!(column.norm_squared(), size, epsilon = 1e-6);
            assert_abs_diff_eq!(&a * column, column * *value, epsilon = 1e-6);
        }
    }
}

#[test]
fn the_laplacian_has_an_eigenvalue_one_for_each_component() {
    let triangles =
        (0..30).flat_map(|t| [(0, 1), (1, 2), (0, 2)].map(|(u, v)| (3 * t + u, 3 * t + v)));
    let found = Spectral::laplacian(5).run(&Graph::from_edges(90, triangles).unwrap()).unwrap();
    assert_abs_diff_eq!(found.eigenvalues(), &[1.0; 5][..], epsilon = 1e-9);
}

#[test]
fn indices_have_their_worked_values() {
    let (rows, parts) =
        (DMatrix::from_vec(4, 1, vec![0.0, 1.0, 2.0, 9.0]), Partition::new(vec![0, 0, 1, 1]));
    assert_eq!(mri(&rows, &parts).unwrap(), 0.25);
    let expected = (4.5 / 5.5 + 3.5 / 4.5 - 5.5 / 7.0 + 1.5 / 8.5) / 4.0;
    assert_abs_diff_eq!(silhouette(&rows, &parts).unwrap(), expected, epsilon = 1e-12);
    assert_eq!(
        nearest_classes(&rows, &[None, Some(1), None, Some(0)]).unwrap(),
        [None, Some(1), Some(1), Some(0)]
    );
}

#[test]
fn both_methods_find_planted_blocks_alike_on_any_threads() {
    let (graph, blocks) = Planted::new(900, 14_000, 3).generate().unwrap();
    for method in [Method::Paper, Method::Likelihood] {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Ensemble::new().method(method).k(2..=5).run(&graph).unwrap())
        };
        let found = on(1);
        assert!(found.k() == 3 && ari(found.partition(), &blocks).unwrap() > 0.98, "{method:?}");
        assert_eq!(found, on(3));
        // Tied replicates that were not aligned would average to something shorter.
        assert!(found.matrix().row_iter().all(|row| row.norm() > 0.95));
    }
}

#[test]
fn isolated_vertices_are_set_aside() {
    let (graph, blocks) = Simulation::One.as_run(3000).generate().unwrap();
    let found = Ensemble::new().method(Method::Paper).k(2..=2).replicates(2).run(&graph).unwrap();
    assert!(
        graph.vertices().all(|v| found.classes()[v as usize].is_none() == (graph.degree(v) == 0))
    );
    assert!(found.partition().part_count() == 3 && ari(found.partition(), &blocks).unwrap() > 0.85);
}

#[test]
fn the_scale_of_the_weights_changes_nothing() {
    let graph = Planted::new(200, 2000, 4).generate().unwrap().0;
    let at = |scale: f64| {
        let edges = graph.edges().map(|(u, v, _)| (u, v, scale * f64::from(1 + (u + v) % 4)));
        let graph = Graph::from_weighted_edges(200, edges).unwrap();
        let labels: Vec<_> = (0..200).map(|v| Some(v % 3)).collect();
        let encoder = Encoder::new().diagonal(0.5);
        let matrices = [
            encoder.run(&graph, &labels).unwrap(),
            encoder.laplacian(true).normalize(false).run(&graph, &labels).unwrap(),
            Spectral::adjacency(2).run(&graph).unwrap().into_matrix() / scale.sqrt(),
        ];
        (embed(&graph, 2..=6).unwrap().into_partition(), matrices)
    };
    let plain = at(1.0);
    for (partition, matrices) in [5e-324, 2f64.powi(-900), 2f64.powi(1008)].map(at) {
        assert_eq!(partition, plain.0);
        assert!(matrices.iter().zip(&plain.1).all(|(a, b)| (a - b).amax() < 1e-12));
    }
}

#[test]
fn a_warm_start_is_used_and_a_cancelled_run_has_an_answer() {
    let (graph, blocks) = Planted::new(300, 3000, 3).generate().unwrap();
    let progress = Progress::default();
    progress.cancel();
    let found =
        Ensemble::new().k(3..=9).warm_start(blocks.clone()).progress(progress).run(&graph).unwrap();
    assert!(found.interrupted());
    assert_eq!(found.partition(), &blocks);
}

#[test]
fn bad_input_is_an_error() {
    let path = Graph::from_edges(4, [(0, 1), (1, 2)]).unwrap();
    let message = |result: Result<Embedding, Error>| result.unwrap_err().to_string();
    assert!(message(embed(&path, 2..=4)).contains("3 vertices"));
    assert!(message(embed(&path, 0..=2)).contains("at least 1"));
    assert!(message(embed(&Graph::from_edges(3, [(1, 1)]).unwrap(), 1..=1)).contains("no edge"));
    assert!(
        message(embed(&Graph::from_weighted_edges(2, [(0, 1, -1.0)]).unwrap(), 1..=1))
            .contains("negative")
    );
    assert!(Encoder::new().run(&path, &[Some(u32::MAX); 4]).is_err());
    assert!(KMeans::new(1).run(&DMatrix::from_element(1, 1, f64::NAN)).is_err());
}
