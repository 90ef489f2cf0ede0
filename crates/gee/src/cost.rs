//! Refusing sizes that are out of reach, and pacing the work on those that are not.

use crate::Error;

/// The most products in one comparison of every row with every class. That many take minutes, on
/// gigabytes of coordinates, and the ensemble compares hundreds of times.
const MAX_PRODUCTS: f64 = 4e12;
/// The products between two questions to a [`Stop`]: some milliseconds' worth.
pub(crate) const STRETCH: usize = 1 << 24;

/// Says whether to abandon the work. Once it has said so, it always does.
pub(crate) type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// The [`Stop`] of work that is always finished.
pub(crate) const NEVER: Stop = &|| false;

/// Refuses to compare `rows` of `columns` coordinates with `classes` means if that is out of reach.
/// `name` is the option that sets `classes`. Shared by the Partita crates, and not part of the
/// stable API.
#[doc(hidden)]
pub fn check_classes(
    name: &'static str,
    (rows, columns): (usize, usize),
    classes: usize,
) -> Result<(), Error> {
    let entries = rows as f64 * columns as f64;
    let products = entries * classes as f64;
    if products > MAX_PRODUCTS {
        let reason = format!(
            "would need {:.1} GB of memory for {rows} × {columns} coordinates, and {products:.1e} \
             products to compare them with {classes} classes, where the limit is \
             {MAX_PRODUCTS:.0e}; give `{name}` fewer classes, or cluster by modularity",
            8.0 * entries / 1e9
        );
        return Err(Error::parameter(name, reason));
    }
    Ok(())
}
