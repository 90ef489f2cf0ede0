//! Cuts from an unfinished flow.
//!
//! The capacity of any cut is the flow's value plus the residual capacity across it. Coloring the
//! vertices by residual distance from the source gives a quotient that is a path, whose minimum
//! cut is its narrowest step; distance to the sink gives another.

use super::amount::Amount;
use super::network::Network;

const UNREACHED: u32 = u32::MAX;

pub(super) struct Cut<A> {
    /// The cut's capacity minus the flow's value.
    pub(super) slack: A,
    /// The entries of source and sink mean nothing.
    pub(super) source_side: Vec<bool>,
}

/// The best cut at a fixed residual distance from the source or to the sink.
pub(super) fn best_cut<A: Amount>(network: &Network<A>) -> Cut<A> {
    let forward = level_cut::<A, true>(network);
    if forward.slack == A::ZERO {
        return forward;
    }
    let backward = level_cut::<A, false>(network);
    if backward.slack < forward.slack { backward } else { forward }
}

fn level_cut<A: Amount, const FROM_SOURCE: bool>(network: &Network<A>) -> Cut<A> {
    let signed = |v: u32| {
        let balance = network.balance[v as usize];
        if FROM_SOURCE { balance } else { -balance }
    };
    let mut levels = vec![UNREACHED; network.vertex_count()];
    let mut queue: Vec<u32> = (0..levels.len() as u32).filter(|&v| signed(v) > A::ZERO).collect();
    let mut slack = A::ZERO;
    for &v in &queue {
        levels[v as usize] = 0;
        slack += signed(v);
    }
    // The levels below `inside` go with the terminal that the search starts from.
    let (mut inside, mut level, mut start, mut to_other_terminal) = (0, 0, 0, A::ZERO);
    while start < queue.len() && to_other_terminal < slack {
        let (end, mut onward) = (queue.len(), A::ZERO);
        level += 1;
        for i in start..end {
            let v = queue[i];
            to_other_terminal += (-signed(v)).surplus();
            for arc in &network.arcs[network.row(v)] {
                let reached = &mut levels[arc.head as usize];
                if *reached < level {
                    continue;
                }
                let arc_used = if FROM_SOURCE { arc } else { &network.arcs[arc.sister as usize] };
                onward += arc_used.residual;
                if *reached == UNREACHED && arc_used.residual > A::ZERO {
                    *reached = level;
                    queue.push(arc.head);
                }
            }
        }
        if onward + to_other_terminal < slack {
            (slack, inside) = (onward + to_other_terminal, level);
        }
        start = end;
    }
    let source_side = levels.iter().map(|&level| (level < inside) == FROM_SOURCE).collect();
    Cut { slack, source_side }
}
