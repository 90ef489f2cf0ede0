//! Removes noise from a small image with three grey levels, and prints it before and after.

use graph_core::seed;
use pm::map::{self, ModelBuilder};

const WIDTH: u32 = 64;
const HEIGHT: u32 = 24;
/// The chance that a pixel is replaced by a random level.
const NOISE: f64 = 0.4;

/// A bright disc within a grey one.
fn clean(pixel: u32) -> u32 {
    let (x, y) = (f64::from(pixel % WIDTH) / 2.0 - 16.0, f64::from(pixel / WIDTH) - 12.0);
    u32::from(x.hypot(y) < 10.5) + u32::from(x.hypot(y) < 5.5)
}

fn show(title: &str, image: &[u32]) {
    let wrong = (0..).zip(image).filter(|&(pixel, &level)| level != clean(pixel)).count();
    println!("{title}: {wrong} pixels wrong");
    for row in image.chunks(WIDTH as usize) {
        println!(
            "{}",
            row.iter().map(|&level| [' ', '+', '#'][level as usize]).collect::<String>()
        );
    }
}

fn main() -> Result<(), pm::Error> {
    let observe = |pixel: u32| {
        let random = seed::derive(1, pixel.into());
        if (random as f64) < NOISE * u64::MAX as f64 { (random % 3) as u32 } else { clean(pixel) }
    };
    let noisy: Vec<u32> = (0..WIDTH * HEIGHT).map(observe).collect();

    // Each pixel's levels score the log-probability of what was seen, and neighbours prefer to agree.
    let mut builder = ModelBuilder::new();
    for &seen in &noisy {
        let chance = |level| NOISE / 3.0 + if level == seen { 1.0 - NOISE } else { 0.0 };
        let pixel = builder.add_variable(&[0, 1, 2].map(|level| chance(level).ln()))?;
        if pixel % WIDTH > 0 {
            builder.add_potts(pixel - 1, pixel, 1.0)?;
        }
        if pixel >= WIDTH {
            builder.add_potts(pixel - WIDTH, pixel, 1.0)?;
        }
    }
    let found = map::solve(&builder.build()?)?;
    show("noisy", &noisy);
    show("denoised", found.labels().unwrap_or_default());
    println!("value {:.2}, at most {:.2} below the optimum", found.value(), found.gap());
    Ok(())
}
