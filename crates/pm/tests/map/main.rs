//! Tests of MAP inference, against brute force wherever that is possible.

mod cases;
mod hard;
mod models;
mod properties;
mod uai;
