//! How well classes fit the rows of an embedding.

use graph_core::{Partition, memory};
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use crate::Error;
use crate::cost::check_classes;

/// The minimal rank index: the share of the rows that are nearer to the mean of another part than
/// to that of their own. It is 0 when k-means would change nothing.
///
/// # Complexity
///
/// O(n·d·K) time, for n rows of d numbers in K parts.
///
/// # Errors
///
/// If the partition does not cover the rows, a number is not finite, or the parts are too many for time
/// or memory. It never panics.
///
/// # Example
///
/// ```
/// let rows = gee::DMatrix::from_column_slice(4, 1, &[0.0, 1.0, 9.0, 10.0]);
/// assert_eq!(gee::mri(&rows, &gee::Partition::new(vec![0, 0, 0, 1]))?, 0.25);
/// # Ok::<(), gee::Error>(())
/// ```
///
/// # References
///
/// - C. Shen, Y. Park and C. E. Priebe, "Graph Encoder Ensemble for Simultaneous Vertex Embedding and
///   Community Detection", ADMIT 2023, <https://doi.org/10.1145/3625403.3625407>.
pub fn mri(matrix: &DMatrix<f64>, partition: &Partition) -> Result<f64, Error> {
    let labels: Vec<_> = partition.labels().iter().copied().map(Some).collect();
    let nearest = nearest_means(matrix, &labels)?;
    let strays = nearest.iter().zip(&labels).filter(|(nearest, own)| nearest != own).count();
    Ok(strays as f64 / labels.len().max(1) as f64)
}

/// Fills in the missing `labels`: a row gets the class whose labelled rows have the nearest mean.
/// A row of zeros says nothing of its class, and stays without one.
///
/// # Complexity
///
/// O(n·d·K) time, for n rows of d numbers in K classes.
///
/// # Errors
///
/// As for [`mri`]. It never panics.
///
/// # Example
///
/// ```
/// let rows = gee::DMatrix::from_column_slice(4, 1, &[0.0, 1.0, 9.0, 10.0]);
/// let filled = gee::nearest_classes(&rows, &[Some(0), None, None, Some(1)])?;
/// assert_eq!(filled, [0, 0, 1, 1].map(Some));
/// # Ok::<(), gee::Error>(())
/// ```
pub fn nearest_classes(
    matrix: &DMatrix<f64>,
    labels: &[Option<u32>],
) -> Result<Vec<Option<u32>>, Error> {
    let nearest = nearest_means(matrix, labels)?;
    let guess = |row: usize| nearest[row].filter(|_| matrix.row(row).iter().any(|&x| x != 0.0));
    Ok(labels.iter().enumerate().map(|(row, label)| label.or_else(|| guess(row))).collect())
}

/// The mean silhouette of the rows under Euclidean distance, from −1 to 1. A row that is alone in
/// its part scores 0, and so do all if there is one part.
///
/// # Complexity
///
/// O(n²·d) time, for n rows of d numbers.
///
/// # Errors
///
/// If the partition does not cover the rows, or a number is not finite. It never panics.
///
/// # Example
///
/// ```
/// let rows = gee::DMatrix::from_column_slice(4, 1, &[0.0, 1.0, 9.0, 10.0]);
/// assert!(gee::silhouette(&rows, &gee::Partition::new(vec![0, 0, 1, 1]))? > 0.88);
/// # Ok::<(), gee::Error>(())
/// ```
///
/// # References
///
/// - P. J. Rousseeuw, "Silhouettes: a graphical aid to the interpretation and validation of cluster
///   analysis", Journal of Computational and Applied Mathematics 20, 1987,
///   <https://doi.org/10.1016/0377-0427(87)90125-7>.
pub fn silhouette(matrix: &DMatrix<f64>, partition: &Partition) -> Result<f64, Error> {
    partition.check_covers(matrix.nrows())?;
    check_finite(matrix)?;
    let (labels, sizes) = (partition.labels(), partition.sizes());
    let of_row = |row: usize| {
        let own = labels[row] as usize;
        if sizes[own] == 1 || sizes.len() == 1 {
            return 0.0;
        }
        let mut sums = vec![0.0; sizes.len()];
        let point = matrix.row(row).transpose();
        for (squared, &part) in squared_distances(matrix, &point).iter().zip(labels) {
            sums[part as usize] += squared.sqrt();
        }
        let within = sums[own] / (sizes[own] - 1) as f64;
        let others = (0..sizes.len()).filter(|&part| part != own);
        let nearest = others.map(|part| sums[part] / sizes[part] as f64).fold(f64::MAX, f64::min);
        (nearest - within) / nearest.max(within).max(f64::MIN_POSITIVE)
    };
    let scores: Vec<f64> = (0..labels.len()).into_par_iter().map(of_row).collect();
    Ok(scores.iter().sum::<f64>() / labels.len().max(1) as f64)
}

pub(crate) fn check_finite(matrix: &DMatrix<f64>) -> Result<(), Error> {
    match matrix.iter().find(|x| !x.is_finite()) {
        Some(x) => Err(Error::InvalidInput(format!("coordinates must be finite, found {x}"))),
        None => Ok(()),
    }
}

/// The mean and the size of each of `k` classes. An empty class has the mean 0.
pub(crate) fn class_means(
    matrix: &DMatrix<f64>,
    labels: impl Iterator<Item = Option<u32>>,
    k: usize,
) -> (Vec<DVector<f64>>, Vec<usize>) {
    let (mut means, mut sizes) = (vec![DVector::zeros(matrix.ncols()); k], vec![0; k]);
    for (row, class) in labels.enumerate().filter_map(|(row, label)| Some((row, label? as usize))) {
        means[class].iter_mut().zip(&matrix.row(row)).for_each(|(sum, x)| *sum += x);
        sizes[class] += 1;
    }
    means.iter_mut().zip(&sizes).for_each(|(mean, &size)| *mean /= size.max(1) as f64);
    (means, sizes)
}

fn squared_distances(matrix: &DMatrix<f64>, point: &DVector<f64>) -> Vec<f64> {
    let mut sums = vec![0.0; matrix.nrows()];
    for (column, c) in matrix.as_slice().chunks(sums.len().max(1)).zip(point) {
        sums.iter_mut().zip(column).for_each(|(sum, x)| *sum += (x - c) * (x - c));
    }
    sums
}

/// The class with the nearest mean for each row. A tie goes to the row's own class.
fn nearest_means(matrix: &DMatrix<f64>, labels: &[Option<u32>]) -> Result<Vec<Option<u32>>, Error> {
    let k = class_count(labels, matrix.nrows())?;
    check_classes("labels", matrix.shape(), k)?;
    let what = format_args!("the means of {k} classes");
    memory::check(8.0 * k as f64 * matrix.ncols() as f64, what, "use `labels` with fewer classes")?;
    check_finite(matrix)?;
    let (means, sizes) = class_means(matrix, labels.iter().copied(), k);
    let mut nearest = vec![(f64::INFINITY, None); labels.len()];
    for (class, mean) in (0..).zip(&means).filter(|&(class, _)| sizes[class as usize] > 0) {
        let distances = squared_distances(matrix, mean);
        for ((best, distance), &own) in nearest.iter_mut().zip(distances).zip(labels) {
            if distance < best.0 || (distance == best.0 && own == Some(class)) {
                *best = (distance, Some(class));
            }
        }
    }
    Ok(nearest.into_iter().map(|(_, class)| class).collect())
}

/// One more than the largest of `labels`, which must be one per vertex.
pub(crate) fn class_count(labels: &[Option<u32>], vertices: usize) -> Result<usize, Error> {
    if labels.len() != vertices {
        let reason = format!("must be {vertices}, one per vertex, found {}", labels.len());
        return Err(Error::parameter("labels", reason));
    }
    let k = labels.iter().flatten().max().map_or(0, |&class| class as usize + 1);
    if k > vertices {
        let reason = format!("must be below the {vertices} vertices, found {}", k - 1);
        return Err(Error::parameter("labels", reason));
    }
    Ok(k)
}

pub(crate) fn check_labelled(classes: usize) -> Result<(), Error> {
    if classes == 0 {
        return Err(Error::parameter("labels", "must give at least one vertex a class"));
    }
    Ok(())
}
