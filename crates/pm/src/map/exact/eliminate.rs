//! Variable elimination: dynamic programming along an order.

use super::order;
use crate::map::Request;
use crate::map::model::term::FORBIDDEN;

const HELD: u32 = u32::MAX;
/// Tables are filled in blocks of about this many entries, which stay in the fastest cache.
const BLOCK: usize = 256;

/// A table over variables, named by their positions in the order. The scope ascends, and its last
/// variable runs fastest.
struct Factor {
    scope: Vec<u32>,
    values: Vec<f64>,
}

/// Gives the variables in `order` their best joint labels, with all others held at `labels`.
/// Returns false, with `labels` unchanged, if the run was stopped.
pub(crate) fn eliminate(request: &Request<'_>, order: &[u32], labels: &mut [u32]) -> bool {
    let model = request.model();
    let mut position = vec![HELD; labels.len()];
    order.iter().zip(0..).for_each(|(&v, p)| position[v as usize] = p);
    let sizes: Vec<usize> = order.iter().map(|&v| model.label_count(v)).collect();
    let mut buckets: Vec<Vec<Factor>> = order.iter().map(|_| Vec::new()).collect();
    let mut choices = Vec::with_capacity(order.len());
    let mut scratch = Scratch::default();
    let mut work = 0;
    for (&v, p) in order.iter().zip(0..) {
        let mut factors = std::mem::take(&mut buckets[p as usize]);
        let mut unary = model.unary(v).to_vec();
        for &link in model.links(v) {
            let (term, q) = (model.term(v, link), position[link.to as usize]);
            if q == HELD {
                term.flipped().add_row(labels[link.to as usize] as usize, &mut unary);
            } else if q > p {
                let columns = sizes[q as usize];
                let mut values = vec![0.0; unary.len() * columns];
                values.chunks_mut(columns).enumerate().for_each(|(x, row)| term.add_row(x, row));
                factors.push(Factor { scope: vec![p, q], values });
            }
        }
        let (message, choice) = maximize(&unary, &factors, &sizes, &mut scratch);
        work += BLOCK + message.values.len() * unary.len();
        if work > 1 << 18 {
            work = 0;
            if request.should_stop() {
                return false;
            }
        }
        choices.push((message.scope.clone(), choice));
        let Some(&next) = message.scope.first() else { continue };
        let bucket = &mut buckets[next as usize];
        match bucket.iter_mut().find(|factor| factor.scope == message.scope) {
            Some(twin) => twin.values.iter_mut().zip(&message.values).for_each(|(a, b)| *a += b),
            None => bucket.push(message),
        }
    }
    for (&v, (scope, choice)) in order.iter().zip(&choices).rev() {
        let step = |index, &q: &u32| {
            index * sizes[q as usize] + labels[order[q as usize] as usize] as usize
        };
        labels[v as usize] = choice[scope.iter().fold(0, step)].into();
    }
    true
}

#[derive(Default)]
struct Scratch {
    /// For each label and each entry of a block, the terms that are the same in every block.
    base: Vec<f64>,
    sum: Vec<f64>,
    best_label: Vec<f64>,
    /// For each factor that varies within and between blocks, its index at each entry of a block.
    inner: Vec<u32>,
}

/// A factor that differs between blocks.
struct Cursor<'a> {
    values: &'a [f64],
    /// The step for the eliminated variable, and for each variable outside a block.
    stride: usize,
    strides: Vec<usize>,
    offset: usize,
    /// Where its indices stand in `Scratch::inner`, unless it is constant within a block.
    inner: Option<usize>,
}

/// Maximises the sum of `unary` and `factors` over the variable that all their scopes start with.
/// Returns the table of maxima over the other variables, and the label that attains each.
fn maximize(
    unary: &[f64],
    factors: &[Factor],
    sizes: &[usize],
    scratch: &mut Scratch,
) -> (Factor, Vec<u16>) {
    let Scratch { base, sum, best_label, inner } = scratch;
    let size = |q: &u32| sizes[*q as usize];
    let mut scope: Vec<u32> = factors.iter().flat_map(|f| &f.scope[1..]).copied().collect();
    scope.sort_unstable();
    scope.dedup();
    let (mut split, mut block) = (scope.len(), 1);
    while split > 0 && (block < 16 || block * size(&scope[split - 1]) <= BLOCK) {
        split -= 1;
        block *= size(&scope[split]);
    }
    let (outer_scope, inner_scope) = scope.split_at(split);

    base.clear();
    unary.iter().for_each(|&value| base.resize(base.len() + block, value));
    inner.clear();
    let mut cursors = Vec::new();
    for Factor { scope: own, values } in factors {
        let stride_of = |q: &u32| match own.binary_search(q) {
            Ok(i) => own[i + 1..].iter().map(size).product(),
            Err(_) => 0,
        };
        let (stride, start) = (values.len() / unary.len(), inner.len());
        let within = own.last() >= inner_scope.first();
        let between = own.len() > 1 && outer_scope.last() >= Some(&own[1]);
        if within || !between {
            inner.push(0);
            for q in inner_scope.iter().rev() {
                let (step, filled) = (stride_of(q) as u32, inner.len() - start);
                for i in start..start + filled * (size(q) - 1) {
                    inner.push(inner[i] + step);
                }
            }
        }
        if between {
            let strides = outer_scope.iter().map(stride_of).collect();
            cursors.push(Cursor {
                values,
                stride,
                strides,
                offset: 0,
                inner: within.then_some(start),
            });
        } else {
            for (base, values) in base.chunks_mut(block).zip(values.chunks(stride)) {
                gather(base, values, &inner[start..]);
            }
            inner.truncate(start);
        }
    }

    let total = block * outer_scope.iter().map(size).product::<usize>();
    let (mut values, mut choice) = (Vec::with_capacity(total), Vec::with_capacity(total));
    let mut digits = vec![0; split];
    sum.resize(block, 0.0);
    while values.len() < total {
        let start = values.len();
        values.resize(start + block, FORBIDDEN);
        best_label.clear();
        best_label.resize(block, 0.0);
        for (x, base) in base.chunks(block).enumerate() {
            let flat = cursors.iter().filter(|c| c.inner.is_none());
            let shift: f64 = flat.map(|c| c.values[c.offset + x * c.stride]).sum();
            sum.iter_mut().zip(base).for_each(|(sum, base)| *sum = base + shift);
            for c in &cursors {
                if let Some(at) = c.inner {
                    gather(sum, &c.values[c.offset + x * c.stride..], &inner[at..at + block]);
                }
            }
            // Labels are floats here so that one vector mask serves both selections.
            for ((best, label), &sum) in values[start..].iter_mut().zip(&mut *best_label).zip(&*sum)
            {
                let better = sum > *best;
                *label = if better { x as f64 } else { *label };
                *best = if better { sum } else { *best };
            }
        }
        choice.extend(best_label.iter().map(|&x| x as u16));
        for (i, digit) in digits.iter_mut().enumerate().rev() {
            *digit += 1;
            cursors.iter_mut().for_each(|c| c.offset += c.strides[i]);
            if *digit < size(&outer_scope[i]) {
                break;
            }
            cursors.iter_mut().for_each(|c| c.offset -= *digit * c.strides[i]);
            *digit = 0;
        }
    }
    (Factor { scope, values }, choice)
}

/// `out[i] += values[indices[i]]`. The indices are `0..` if the last is the largest possible.
#[inline]
fn gather(out: &mut [f64], values: &[f64], indices: &[u32]) {
    if indices[indices.len() - 1] as usize == indices.len() - 1 {
        out.iter_mut().zip(values).for_each(|(out, value)| *out += value);
    } else {
        out.iter_mut().zip(indices).for_each(|(out, &i)| *out += values[i as usize]);
    }
}

/// An optimal assignment, if elimination finds it within `budget` table entries.
pub(crate) fn solve_by_elimination(request: &Request<'_>, budget: f64) -> Option<Vec<u32>> {
    let order = order::complete(request, budget)?;
    let mut labels = vec![0; request.model().variable_count()];
    eliminate(request, &order, &mut labels).then_some(labels)
}
