//! Grows the balls, one center after another.
//!
//! A ball in the whole graph's metric passes through claimed vertices. Each vertex remembers the
//! most hops that a ball had left on reaching it; all within those hops is claimed already, so a
//! later ball enters it only with more. That gives the paper's partition in little over one scan.

use graph_core::{Graph, Partition};
use rayon::prelude::*;

use super::{BallPartition, BallRule};

const FREE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Claim {
    /// The ball that holds the vertex, counted in order of growth.
    ball: u32,
    /// One more than the most hops that a ball had left here; 0 if none came.
    reach: u32,
}

pub(super) fn partition(graph: &Graph, rule: BallRule) -> BallPartition {
    let n = graph.vertex_count();
    let mut claims = vec![Claim { ball: FREE, reach: 0 }; n];
    let mut queue = vec![0; n + 1];
    let mut balls = Vec::new();
    // Most vertices are claimed before their turn, so the order is sorted a slice at a time and
    // only among those still free.
    for shift in [6, 3, 0] {
        let due = |(v, claim): (usize, &Claim)| {
            let turn = (claim.ball == FREE).then(|| rule.turn(v as u32))?;
            (turn <= u64::MAX >> shift).then_some((turn, v as u32))
        };
        let mut turns: Vec<_> =
            claims.par_iter().enumerate().with_min_len(1 << 15).filter_map(due).collect();
        turns.par_sort_unstable_by_key(|&(turn, _)| turn);
        for (_, center) in turns {
            if claims[center as usize].ball != FREE {
                continue;
            }
            let (ball, radius) = (balls.len() as u32, rule.radius(center));
            queue[0] = center;
            let radius = match rule.part_size {
                Some(size) => grow_capped(graph, &mut claims, &mut queue, ball, radius, size),
                None => grow_through(graph, &mut claims, &mut queue, ball, radius),
            };
            balls.push((center, radius));
        }
    }
    let partition = Partition::new(claims.iter().map(|claim| claim.ball).collect());
    let (mut centers, mut radii) = (vec![0; balls.len()], vec![0; balls.len()]);
    for (center, radius) in balls {
        let part = partition.labels()[center as usize] as usize;
        (centers[part], radii[part]) = (center, radius);
    }
    BallPartition { partition, centers, radii, rule }
}

/// Claims the free vertices within `radius` hops of `queue[0]`, and returns that radius.
fn grow_through(
    graph: &Graph,
    claims: &mut [Claim],
    queue: &mut [u32],
    ball: u32,
    radius: u32,
) -> u32 {
    claims[queue[0] as usize] = Claim { ball, reach: radius + 1 };
    let (mut head, mut tail, mut reach) = (0, 1, radius);
    while head < tail && reach > 0 {
        let layer = std::mem::replace(&mut head, tail)..tail;
        for i in layer {
            for &u in graph.neighbors(queue[i]) {
                // Without branches, whose outcome here is close to random.
                let claim = &mut claims[u as usize];
                queue[tail] = u;
                tail += usize::from(claim.reach < reach);
                *claim = Claim { ball: claim.ball.min(ball), reach: claim.reach.max(reach) };
            }
        }
        reach -= 1;
    }
    radius
}

/// Claims at most `size` vertices on free paths from `queue[0]`, and returns the depth reached.
fn grow_capped(
    graph: &Graph,
    claims: &mut [Claim],
    queue: &mut [u32],
    ball: u32,
    radius: u32,
    size: usize,
) -> u32 {
    claims[queue[0] as usize].ball = ball;
    let (mut head, mut tail, mut depth) = (0, 1, 0);
    while head < tail && tail < size && depth < radius {
        let layer = std::mem::replace(&mut head, tail)..tail;
        for i in layer {
            for &u in graph.neighbors(queue[i]) {
                let holder = &mut claims[u as usize].ball;
                queue[tail] = u;
                tail += usize::from(*holder == FREE);
                *holder = ball.min(*holder);
                if tail == size {
                    return depth + 1;
                }
            }
        }
        depth += u32::from(head < tail);
    }
    depth
}
