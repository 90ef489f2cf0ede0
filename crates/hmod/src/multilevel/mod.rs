//! The multilevel optimiser.

mod anneal;
mod level;
mod model;
mod moves;
mod search;
mod state;
mod tallies;
mod volumes;

pub(crate) use search::optimise;

pub(crate) fn knob(name: &'static str, default: f64) -> f64 {
    static K: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let k = K.get_or_init(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_string(), v.parse().ok()?)))
            .collect()
    });
    k.iter().find(|e| e.0 == name).map_or(default, |e| e.1)
}
