//! Linear programs and MPS.
#![cfg(feature = "lp")]

mod mps;
mod rational;
mod scales;
mod solving;
