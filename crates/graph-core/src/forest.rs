//! Union–find on an array of parents. Shared by the Partita crates, and not part of the stable API.

/// The root of `item`, halving the path to it.
#[inline]
pub fn root(parents: &mut [u32], mut item: u32) -> u32 {
    while parents[item as usize] != item {
        parents[item as usize] = parents[parents[item as usize] as usize];
        item = parents[item as usize];
    }
    item
}

/// Joins the trees of `a` and `b` under the smaller root, and returns whether they were two.
#[inline]
pub fn join(parents: &mut [u32], a: u32, b: u32) -> bool {
    let (a, b) = (root(parents, a), root(parents, b));
    parents[a.max(b) as usize] = a.min(b);
    a != b
}
