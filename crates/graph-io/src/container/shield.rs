//! Turning a panic of another crate's decoder on a damaged file into an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::error::{Fault, Parsed};

thread_local! {
    static SHIELDED: Cell<bool> = const { Cell::new(false) };
}

/// Calls `decode`, which reads data of some `kind`. Its panic prints nothing; all others do.
pub(super) fn shielded<T>(kind: &str, decode: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !SHIELDED.get() {
                earlier(info);
            }
        }));
    });
    let before = SHIELDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    SHIELDED.set(before);
    outcome.unwrap_or_else(|_| Err(Fault::of_file(format!("the {kind} data is damaged"))))
}
