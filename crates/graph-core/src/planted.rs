//! The degree-corrected planted-partition model. Shared by the Partita crates, and not part of the
//! stable API.

/// p · ln(p/q), or 0 if either is.
pub fn surprise(p: f64, q: f64) -> f64 {
    if p > 0.0 && q > 0.0 { p * (p / q).ln() } else { 0.0 }
}

/// The log-likelihood per edge, over that of no structure, if the share `found` of the edges lies
/// within parts where the degrees alone would put the share `expected`.
pub fn fit(found: f64, expected: f64) -> f64 {
    surprise(found, expected) + surprise(1.0 - found, 1.0 - expected)
}

/// The nats that it takes to name parts of these `sizes`, of which any may be 0: first the sizes,
/// and then the members.
pub fn naming(mut sizes: Vec<u32>) -> f64 {
    sizes.retain(|&size| size > 0);
    let (n, k) = (sizes.iter().sum::<u32>(), sizes.len() as u32);
    if k < 2 {
        return 0.0;
    }
    let members = ln_factorial(n) - sizes.into_iter().map(ln_factorial).sum::<f64>();
    members + ln_factorial(n - 1) - ln_factorial(k - 1) - ln_factorial(n - k)
}

fn ln_factorial(n: u32) -> f64 {
    /// From here on, Stirling's series with three terms is within 10⁻¹².
    const LARGE: u32 = 20;
    if n < LARGE {
        return (2..=n).map(f64::from).product::<f64>().ln();
    }
    let x = f64::from(n);
    let series = 1.0 / (12.0 * x) - 1.0 / (360.0 * x.powi(3)) + 1.0 / (1260.0 * x.powi(5));
    x * x.ln() - x + (std::f64::consts::TAU * x).ln() / 2.0 + series
}
