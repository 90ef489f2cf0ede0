//! Adjacency matrices as sprs matrices.

use sprs::{CsMat, CsMatView};

use crate::error::{check_count, check_len};
use crate::{Error, Graph, GraphBuilder};

impl Graph {
    /// The weighted graph with this square adjacency matrix, in either storage order. Stored zeros
    /// are not edges. For an undirected graph the matrix must be symmetric.
    pub fn from_sprs(matrix: CsMatView<'_, f64>, directed: bool) -> Result<Self, Error> {
        check_len("columns, one per row", matrix.rows(), matrix.cols())?;
        check_count(matrix.rows())?;
        let entries = matrix.iter().filter(|entry| *entry.0 != 0.0);
        let arcs = GraphBuilder::new(matrix.rows())
            .directed(true)
            .build_weighted(entries.map(|(&w, (u, v))| (u as u32, v as u32, w)))?;
        if directed {
            return Ok(arcs);
        }
        if let Some((u, v, _)) = arcs.edges().find(|&(u, v, w)| arcs.weight(v, u) != Some(w)) {
            return Err(Error::Asymmetric(u, v));
        }
        Self::from_weighted_edges(matrix.rows(), arcs.edges().filter(|&(u, v, _)| u <= v))
    }

    /// The adjacency matrix in compressed rows. A self-loop's weight stands once on the diagonal.
    pub fn to_sprs(&self) -> CsMat<f64> {
        let n = self.vertex_count();
        let columns: Vec<_> = self.targets().iter().map(|&v| v as usize).collect();
        let values = self.weights().map_or_else(|| vec![1.0; columns.len()], <[f64]>::to_vec);
        CsMat::new((n, n), self.offsets().to_vec(), columns, values)
    }
}
