//! Renaming classes so that two labellings agree as far as they can.

use std::cmp::Reverse;

/// Renames the classes of `labels` one to one, matching the largest overlaps with `reference` first.
/// Both have classes below `k`. If they group the vertices alike, they end up equal.
pub(crate) fn align(labels: &mut [u32], reference: &[u32], k: usize) {
    let mut overlaps = vec![0u32; k * k];
    for (&a, &b) in labels.iter().zip(reference) {
        overlaps[a as usize * k + b as usize] += 1;
    }
    let mut cells: Vec<usize> = (0..k * k).filter(|&cell| overlaps[cell] > 0).collect();
    cells.sort_by_key(|&cell| Reverse(overlaps[cell]));
    let (mut names, mut taken) = (vec![None; k], vec![false; k]);
    for (a, b) in cells.into_iter().map(|cell| (cell / k, cell % k)) {
        if names[a].is_none() && !taken[b] {
            (names[a], taken[b]) = (Some(b), true);
        }
    }
    let mut free = (0..k).filter(|&b| !taken[b]);
    let name = |matched: Option<usize>| matched.or_else(|| free.next()).unwrap_or(0) as u32;
    let names: Vec<u32> = names.into_iter().map(name).collect();
    labels.iter_mut().for_each(|label| *label = names[*label as usize]);
}
