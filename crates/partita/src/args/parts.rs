//! The options of Partition-Merge.

use clap::Args;
use pm::Balls;

use super::{With, values};

#[derive(Args)]
#[command(next_help_heading = "Partition-Merge")]
pub(crate) struct Parts {
    /// Solve balls of at most this many vertices apart, then stitch them together
    #[arg(long, value_name = "N", value_parser = values::count)]
    pub(crate) part_size: Option<usize>,
    /// The balls' radius in hops, or "average" for the average distance; with --epsilon, the largest
    #[arg(long, value_name = "K", value_parser = radius)]
    radius: Option<Radius>,
    /// Draw each radius at random, stopping at each hop with this chance
    #[arg(long, value_parser = values::fraction)]
    epsilon: Option<f64>,
    /// Rounds of repair after stitching; 0 is the paper's algorithm [default: while they pay]
    #[arg(long, value_name = "ROUNDS")]
    pub(crate) repair: Option<usize>,
}

#[derive(Clone, Copy)]
enum Radius {
    Hops(u32),
    Average,
}

fn radius(text: &str) -> Result<Radius, String> {
    match text.parse() {
        Ok(hops @ 1..) => Ok(Radius::Hops(hops)),
        _ if text == "average" => Ok(Radius::Average),
        _ => Err("must be a whole number from 1, or average".into()),
    }
}

impl Parts {
    /// The balls, if any option asks for them.
    pub(crate) fn balls(&self) -> Option<Balls> {
        let balls = (Balls::new().with(self.part_size, Balls::part_size))
            .with(self.epsilon, Balls::epsilon)
            .with(self.radius, |balls, radius| match radius {
                Radius::Hops(hops) => balls.radius(hops),
                Radius::Average => balls.average_distance(),
            });
        (balls != Balls::new()).then_some(balls)
    }
}
