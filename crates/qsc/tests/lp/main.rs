//! Linear programs and MPS.
#![cfg(feature = "lp")]

mod algebraic;
mod mps;
mod rational;
mod scales;
mod solving;
