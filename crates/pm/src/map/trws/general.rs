//! TRW-S for any number of labels, with hard constraints.
//!
//! As in the binary case, an edge holds only the message that was last sent over it. A label whose
//! belief falls to −∞ is in no feasible assignment, and stays forbidden from then on.

use graph_core::memory;

use super::messages::{Messages, share};
use crate::Error;
use crate::map::Model;
use crate::map::model::term::{FORBIDDEN, argmax, larger, maximum};

pub(super) struct General<'a> {
    model: &'a Model,
    unary: Vec<f64>,
    /// The unary term plus the messages from earlier variables. From a variable's visit in the
    /// backward pass until the next forward pass it is γ times the whole belief instead.
    belief: Vec<f64>,
    /// The unary term plus the terms to earlier variables at their labels. After a variable's
    /// visit in the forward pass it is the whole belief instead.
    given: Vec<f64>,
    /// For each edge in order, room for the labels of either end.
    messages: Vec<f64>,
    input: Vec<f64>,
}

impl<'a> General<'a> {
    pub(super) fn new(model: &'a Model) -> Result<Self, Error> {
        let room = model.edges().map(|(u, link)| width(model, u, link.to)).sum();
        let unary = model.all_unary();
        let (labels, edges) = (model.max_label_count(), model.edge_count());
        let what = format_args!("messages of up to {labels} labels over {edges} edges");
        // Three copies of the unary terms here, and the deficits.
        let bytes = 8.0 * (room as f64 + 4.0 * unary.len() as f64);
        memory::check(bytes, what, "limit `part_size`, or use `solver=icm` or fewer labels")?;
        Ok(Self {
            model,
            unary: unary.to_vec(),
            belief: unary.to_vec(),
            given: unary.to_vec(),
            messages: vec![0.0; room],
            input: vec![0.0; labels],
        })
    }

    fn backward(&mut self) {
        let model = self.model;
        let mut end = self.messages.len();
        for v in model.variables().rev() {
            let (span, later) = (model.span(v), model.later_links(v));
            for &link in later.iter().rev() {
                let start = end - width(model, v, link.to);
                let message = &mut self.messages[start..end];
                end = start;
                let input = &mut self.input[..model.label_count(link.to)];
                subtract(input, 1.0, &self.belief[model.span(link.to)], message);
                let message = &mut message[..span.len()];
                model.term(v, link).flipped().send(input, message);
                deliver(message, &mut self.belief[span.clone()]);
            }
            let share = share(model.links(v).len(), later.len());
            for (belief, unary) in self.belief[span.clone()].iter_mut().zip(&mut self.unary[span]) {
                *belief *= share;
                *unary = if *belief == FORBIDDEN { FORBIDDEN } else { *unary };
            }
        }
    }

    fn forward(&mut self, labels: &mut [u32]) -> (f64, f64) {
        let model = self.model;
        self.belief.copy_from_slice(&self.unary);
        self.given.copy_from_slice(&self.unary);
        let (mut value, mut bound, mut start) = (model.constant(), model.constant(), 0);
        for (v, label) in model.variables().zip(labels) {
            let (span, later) = (model.span(v), model.later_links(v));
            let input = &mut self.input[..span.len()];
            input.fill(0.0);
            let mut at = start;
            for link in later {
                input.iter_mut().zip(&self.messages[at..]).for_each(|(sum, m)| *sum += m);
                at += width(model, v, link.to);
            }
            let (given, later_given) = self.given[span.start..].split_at_mut(span.len());
            let mut choice = (0, FORBIDDEN, FORBIDDEN);
            for (x, (given, ahead)) in given.iter_mut().zip(&*input).enumerate() {
                if *given + ahead > choice.1 {
                    choice = (x, *given + ahead, *given);
                }
                *given = self.belief[span.start + x] + ahead;
                if *given == FORBIDDEN {
                    self.unary[span.start + x] = FORBIDDEN;
                }
            }
            let belief = &*given;
            let x = if choice.1 > FORBIDDEN { choice.0 } else { argmax(belief) };
            *label = x as u32;
            value += choice.2;
            let (top, share) = (maximum(belief), share(model.links(v).len(), later.len()));
            bound += if top == FORBIDDEN { top } else { (1.0 - share * later.len() as f64) * top };
            for &link in later {
                let (term, next) = (model.term(v, link), model.span(link.to));
                let message = &mut self.messages[start..];
                start += span.len().max(next.len());
                subtract(input, share, belief, message);
                let message = &mut message[..next.len()];
                term.send(input, message);
                term.add_row(x, &mut later_given[next.start - span.end..next.end - span.end]);
                bound += deliver(message, &mut self.belief[next]);
            }
        }
        (value, bound)
    }
}

impl Messages for General<'_> {
    fn iterate(&mut self, labels: &mut [u32]) -> (f64, f64) {
        self.backward();
        self.forward(labels)
    }

    fn deficits(&self) -> Vec<f64> {
        let of = |v| {
            let belief = &self.given[self.model.span(v)];
            let top = larger(maximum(belief), f64::MIN);
            belief.iter().map(move |b| top - b)
        };
        self.model.variables().flat_map(of).collect()
    }
}

#[inline]
fn width(model: &Model, u: u32, v: u32) -> usize {
    model.label_count(u).max(model.label_count(v))
}

/// `out = share · belief − message`. Where the message is −∞ so is the belief, and so is `out`.
#[inline]
fn subtract(out: &mut [f64], share: f64, belief: &[f64], message: &[f64]) {
    for ((out, belief), &message) in out.iter_mut().zip(belief).zip(message) {
        *out = share * belief - larger(message, f64::MIN);
    }
}

/// Shifts a message so that its maximum is 0, adds it to a belief, and returns the old maximum.
#[inline]
fn deliver(message: &mut [f64], belief: &mut [f64]) -> f64 {
    let top = maximum(message);
    let shift = larger(top, f64::MIN);
    for (message, belief) in message.iter_mut().zip(belief) {
        *message -= shift;
        *belief += *message;
    }
    top
}
