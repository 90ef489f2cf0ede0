#![doc = include_str!("../README.md")]

mod draw;
mod embedding;
mod panel;
mod quotient;

#[doc(hidden)]
pub use {draw::render, embedding::embedding, panel::Panel, quotient::quotient};
