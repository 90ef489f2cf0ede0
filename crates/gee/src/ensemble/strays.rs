//! The numerator of the minimal rank index, from sparse rows: a vertex has a coordinate only for
//! the classes that it touches.

use graph_core::accumulator::Accumulator;

use super::linked::LinkedGraph;
use crate::cost::{STRETCH, Stop};

/// Squared distances that differ by less than this share are equal, but for rounding.
const TIE: f64 = 1e-13;

/// How many vertices are nearer to another class's mean than to their own, unless stopped. None of
/// the `k` classes may be empty.
pub(super) fn count(linked: &LinkedGraph, labels: &[u32], k: usize, stop: Stop) -> Option<usize> {
    let mut sizes = vec![0.0_f64; k];
    labels.iter().for_each(|&class| sizes[class as usize] += 1.0);
    let shares: Vec<f64> = sizes.iter().map(|size| size.recip()).collect();
    let stretch = STRETCH.div_ceil(64 * k.max(64));
    let go_on = |v: usize| (!v.is_multiple_of(stretch) || !stop()).then_some(());

    // Coordinate c of the mean of class r is at c · k + r.
    let (mut means, mut links) = (vec![0.0; k * k], Accumulator::new(k));
    let (mut ends, mut columns, mut values) =
        (Vec::with_capacity(labels.len()), Vec::new(), Vec::new());
    for (v, &own) in labels.iter().enumerate() {
        go_on(v)?;
        linked.level.for_edges(v, |u, weight| links.add(labels[u], weight * linked.factor(u)));
        if linked.own[v] > 0.0 {
            links.add(own, linked.own[v] * linked.factor(v));
        }
        let row = links.iter().map(|(c, weight)| (c, weight * shares[c]));
        let length = || row.clone().map(|(_, x)| x * x).sum::<f64>().sqrt();
        let scale = if linked.normalize { length().recip() } else { linked.factor(v) };
        for (c, x) in row.map(|(c, x)| (c, x * scale)) {
            means[c * k + own as usize] += x * shares[own as usize];
            columns.push(c as u32);
            values.push(x);
        }
        ends.push(values.len());
        links.clear();
    }

    // The nearest mean μ has the largest z·μ − |μ|²/2.
    let mut offsets = vec![0.0; k];
    for column in means.chunks_exact(k) {
        offsets.iter_mut().zip(column).for_each(|(offset, x)| *offset -= x * x / 2.0);
    }
    let (mut strays, mut start, mut nearness) = (0, 0, offsets.clone());
    for (v, (&own, end)) in labels.iter().zip(ends).enumerate() {
        go_on(v)?;
        nearness.copy_from_slice(&offsets);
        for (&c, x) in columns[start..end].iter().zip(&values[start..end]) {
            let column = &means[c as usize * k..][..k];
            nearness.iter_mut().zip(column).for_each(|(sum, mean)| *sum += x * mean);
        }
        let own = nearness[own as usize] - TIE * offsets[own as usize];
        strays +=
            usize::from(nearness.iter().fold(false, |is_stray, &other| is_stray | (other > own)));
        start = end;
    }
    (!stop()).then_some(strays)
}
