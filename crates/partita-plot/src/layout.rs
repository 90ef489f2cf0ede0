//! Places for discs, and for vertices within their group's disc.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use crate::style::Point;

/// Two nodes, and the weight between them.
pub(crate) type Link = (usize, usize, f64);

/// Smaller groups share a disc, since packing takes cubic time.
const MAX_DISCS: usize = 100;
/// A disc tries so many places around each other one, in each of so many rounds.
const ANGLES: usize = 24;
const ROUNDS: usize = 4;
/// The steps of the forces within discs. They are fewer where they would push more pairs apart than this.
const STEPS: [usize; 2] = [40, 300];
const MAX_PUSHES: usize = 1 << 30;
/// How hard its edges together pull a vertex, in units of the pull toward its disc's center.
const SPRING: f64 = 6.0;
/// The turn between neighbours on a spiral that fills a disc evenly.
const GOLDEN_ANGLE: f64 = 2.399_963;

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt()
}

/// Centers for discs of these `radii`, which should descend. No two overlap, linked ones lie near
/// each other, and all make a heap about `aspect` times as wide as high.
pub(crate) fn pack(radii: &[f64], links: &[Link], aspect: f64) -> Vec<Point> {
    let mut ties = vec![Vec::new(); radii.len()];
    for &(a, b, weight) in links.iter().filter(|link| link.2 > 0.0 && link.2.is_finite()) {
        ties[a].push((b, weight));
        ties[b].push((a, weight));
    }
    let extent = radii.iter().map(|radius| radius * radius).sum::<f64>().sqrt();
    let mut centers: Vec<Point> = Vec::new();
    for (round, disc) in (0..ROUNDS).flat_map(|round| (0..radii.len()).map(move |i| (round, i))) {
        let others = || centers.iter().zip(radii).enumerate().filter(|other| other.0 != disc);
        let placed = || ties[disc].iter().filter(|tie| tie.0 < centers.len());
        let (total, all): (f64, f64) =
            (placed().map(|tie| tie.1).sum(), others().map(|o| o.1.1 * o.1.1).sum());
        let middle = others().fold((0.0, 0.0), |sum, (_, (at, radius))| {
            (sum.0 + at.0 * radius * radius / all, sum.1 + at.1 * radius * radius / all)
        });
        let cost = |at: Point| {
            let apart: f64 = placed().map(|&(to, w)| w / total * distance(at, centers[to])).sum();
            apart
                + (((at.0 - middle.0) / aspect).powi(2) + (at.1 - middle.1).powi(2)) * 1.5 / extent
        };
        let mut best = centers.get(disc).map_or((f64::INFINITY, (0.0, 0.0)), |&at| (cost(at), at));
        for (_, (center, radius)) in others() {
            for step in 0..ANGLES {
                let (sin, cos) = (TAU * step as f64 / ANGLES as f64).sin_cos();
                let reach = (radius + radii[disc]) * (1.0 + 1e-9);
                let at = (center.0 + reach * cos, center.1 + reach * sin);
                let is_free =
                    others().all(|(_, (&other, r))| distance(at, other) >= r + radii[disc]);
                if is_free && cost(at) < best.0 {
                    best = (cost(at), at);
                }
            }
        }
        if round == 0 { centers.push(best.1) } else { centers[disc] = best.1 }
    }
    centers
}

/// Places for vertices, each of which needs a `room` of 1 or more, the square of a radius. Each of the
/// `groups`, which are numbered from the largest, fills a disc.
pub(crate) fn spread(groups: &[usize], rooms: &[f64], links: &[Link], aspect: f64) -> Vec<Point> {
    let disc = |v: usize| groups[v].min(MAX_DISCS - 1);
    let mut members = vec![Vec::new(); (0..groups.len()).map(|v| disc(v) + 1).max().unwrap_or(0)];
    (0..groups.len()).for_each(|v| members[disc(v)].push(v));
    let radius = |members: &Vec<usize>| members.iter().map(|&v| rooms[v]).sum::<f64>().sqrt();
    let radii: Vec<f64> = members.iter().map(radius).collect();
    let mut between = BTreeMap::new();
    for &(u, v, _) in links.iter().filter(|link| disc(link.0) != disc(link.1)) {
        *between.entry((disc(u).min(disc(v)), disc(u).max(disc(v)))).or_insert(0.0) += 1.0;
    }
    let between: Vec<Link> = between.into_iter().map(|((a, b), count)| (a, b, count)).collect();
    let padded: Vec<f64> = radii.iter().map(|radius| 1.08 * radius + 0.3).collect();
    let centers = pack(&padded, &between, aspect);

    let mut around = vec![Vec::new(); groups.len()];
    for &(u, v, _) in links {
        around[u].push(v);
        around[v].push(u);
    }
    let pairs: usize = members.iter().map(|members| members.len().pow(2)).sum();
    let steps = (MAX_PUSHES / pairs.max(1)).clamp(STEPS[0], STEPS[1]);
    let mut places = vec![(0.0, 0.0); groups.len()];
    for (own, members) in members.iter().enumerate() {
        let tie = |u: usize| match members.binary_search(&u) {
            Ok(inside) => Tie::Inside(inside),
            Err(_) => {
                let (from, to) = (centers[own], centers[disc(u)]);
                let length = distance(from, to);
                Tie::Toward(((to.0 - from.0) / length, (to.1 - from.1) / length))
            }
        };
        let ties: Vec<_> =
            members.iter().map(|&v| around[v].iter().map(|&u| tie(u)).collect()).collect();
        let rooms: Vec<f64> = members.iter().map(|&v| rooms[v]).collect();
        for (&v, at) in members.iter().zip(settle(&rooms, &ties, steps)) {
            places[v] = (centers[own].0 + at.0, centers[own].1 + at.1);
        }
    }
    places
}

/// Where an edge pulls: to another member, or in the direction of another disc.
enum Tie {
    Inside(usize),
    Toward(Point),
}

/// Places around the origin. Vertices repel each other in proportion to their `rooms` and the center
/// attracts them, which alone would fill the disc evenly. Their `ties` pull like springs.
fn settle(rooms: &[f64], ties: &[Vec<Tie>], steps: usize) -> Vec<Point> {
    let radius = rooms.iter().sum::<f64>().sqrt();
    let spiral = |i: usize| {
        let (sin, cos) = (GOLDEN_ANGLE * i as f64).sin_cos();
        let reach = radius * (i as f64 / rooms.len() as f64).sqrt();
        (reach * cos, reach * sin)
    };
    let mut places: Vec<Point> = (0..rooms.len()).map(spiral).collect();
    for step in 0..steps {
        let left = 1.0 - step as f64 / steps as f64;
        // Stiff springs untangle the graph first, and slack ones then leave room for names.
        let spring = SPRING * (0.25 + 4.0 * left.powi(3));
        for (v, ties) in ties.iter().enumerate() {
            let at = places[v];
            let mut force = (-at.0, -at.1);
            for (other, room) in places.iter().zip(rooms) {
                let (x, y) = (at.0 - other.0, at.1 - other.1);
                let nearness = 1.0 / (x * x + y * y + 1e-9);
                // The second term keeps a large vertex clear of its neighbours, and has no reach.
                let push = room * nearness * (1.0 + (rooms[v] - 1.0) * nearness);
                force = (force.0 + push * x, force.1 + push * y);
            }
            for tie in ties {
                let (to, share) = match *tie {
                    Tie::Inside(u) => (places[u], 1.0),
                    Tie::Toward((x, y)) => ((radius * x, radius * y), 0.4),
                };
                let pull = share * spring / ties.len() as f64;
                force = (force.0 + pull * (to.0 - at.0), force.1 + pull * (to.1 - at.1));
            }
            let limit = radius * (0.01 + 0.5 * left * left);
            let factor = (limit / distance(force, (0.0, 0.0))).min(1.0 / (2.0 + spring));
            places[v] = (at.0 + factor * force.0, at.1 + factor * force.1);
        }
    }
    fill_disc(&mut places, rooms);
    places
}

/// Moves the `places` along their rays from the middle, until each ring has the area of its rooms.
fn fill_disc(places: &mut [Point], rooms: &[f64]) {
    let count = places.len() as f64;
    let middle =
        places.iter().fold((0.0, 0.0), |sum, at| (sum.0 + at.0 / count, sum.1 + at.1 / count));
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by(|&a, &b| distance(places[a], middle).total_cmp(&distance(places[b], middle)));
    let farthest = order.last().map_or(0.0, |&v| distance(places[v], middle)).max(1e-9);
    let outermost = rooms.iter().sum::<f64>().sqrt() - 0.6;
    let mut within = 0.0;
    for v in order {
        let (at, reach) = (places[v], distance(places[v], middle).max(1e-9));
        within += rooms[v];
        // Half of the way, so that what the forces drew together still shows.
        let even = (within.sqrt() - 0.6).max(0.0);
        let factor = (even / reach + outermost / farthest) / 2.0;
        places[v] = (factor * (at.0 - middle.0), factor * (at.1 - middle.1));
    }
}
