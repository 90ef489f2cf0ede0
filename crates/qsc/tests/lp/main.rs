//! Linear programs and MPS.
#![cfg(feature = "lp")]

mod mps;
mod solving;
