//! The definitions, with dense tables and no care for speed.

use qsc::{Graph, Partition};

/// `[direction][vertex][color]`: out-edges, and for a directed graph in-edges.
pub(crate) fn degrees(graph: &Graph, labels: &[u32]) -> Vec<Vec<Vec<f64>>> {
    let colors = labels.iter().max().map_or(0, |&max| max as usize + 1);
    let mut tables = vec![vec![vec![0.0; colors]; labels.len()]; 2];
    for u in graph.vertices() {
        for (v, w) in graph.weighted_neighbors(u) {
            tables[0][u as usize][labels[v as usize] as usize] += w;
            tables[1][v as usize][labels[u as usize] as usize] += w;
        }
    }
    tables.truncate(1 + usize::from(graph.is_directed()));
    tables
}

pub(crate) struct Pair {
    pub(crate) direction: usize,
    pub(crate) row: u32,
    pub(crate) column: u32,
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) size: usize,
}

/// Every pair of colors, by direction, then column, then row.
pub(crate) fn pairs(graph: &Graph, labels: &[u32]) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (direction, table) in degrees(graph, labels).iter().enumerate() {
        let colors = table[0].len() as u32;
        for column in 0..colors {
            let (first, low, high) = (pairs.len(), f64::MAX, f64::MIN);
            pairs.extend((0..colors).map(|row| Pair {
                direction,
                row,
                column,
                low,
                high,
                size: 0,
            }));
            for (degrees, &row) in table.iter().zip(labels) {
                let (pair, degree) = (&mut pairs[first + row as usize], degrees[column as usize]);
                (pair.low, pair.high) = (pair.low.min(degree), pair.high.max(degree));
                pair.size += 1;
            }
        }
    }
    pairs
}

/// The largest and the mean error.
pub(crate) fn errors(graph: &Graph, labels: &[u32]) -> (f64, f64) {
    let errors: Vec<f64> = pairs(graph, labels).iter().map(|pair| pair.high - pair.low).collect();
    (errors.iter().copied().fold(0.0, f64::max), errors.iter().sum::<f64>() / errors.len() as f64)
}

/// Recolors each vertex by its color and its degrees until nothing changes. For whole weights.
pub(crate) fn color_refinement(graph: &Graph, mut partition: Partition) -> Partition {
    loop {
        let tables = degrees(graph, partition.labels());
        let signature = |(v, &color): (usize, &u32)| {
            (color, tables.iter().flat_map(|t| &t[v]).map(|&d| d as i64).collect::<Vec<_>>())
        };
        let next = Partition::from_labels(partition.labels().iter().enumerate().map(signature));
        if next == partition {
            return next;
        }
        partition = next;
    }
}

/// Splits the first pair of largest error at the mean, recomputing everything each time.
pub(crate) fn split_at_means(graph: &Graph, q: f64, colors: usize, by_size: bool) -> Partition {
    let mut labels = vec![0; graph.vertex_count()];
    for new in 1..colors as u32 {
        let score = |p: &Pair| (p.high - p.low) * if by_size { p.size as f64 } else { 1.0 };
        let above = pairs(graph, &labels).into_iter().filter(|pair| pair.high - pair.low > q);
        let Some(worst) = above.min_by(|a, b| score(b).total_cmp(&score(a))) else { break };
        let table = &degrees(graph, &labels)[worst.direction];
        let members: Vec<usize> = (0..labels.len()).filter(|&v| labels[v] == worst.row).collect();
        let degree = |v: &usize| table[*v][worst.column as usize];
        let mean = members.iter().map(degree).sum::<f64>() / members.len() as f64;
        members.iter().filter(|v| degree(v) > mean).for_each(|&v| labels[v] = new);
    }
    Partition::new(labels)
}
