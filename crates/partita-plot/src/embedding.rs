//! An embedding in the plane.

use std::f64::consts::TAU;

use graph_core::seed;

use crate::Panel;

/// More vertices than this are sampled.
const MAX_POINTS: usize = 3000;

/// The vertices by class. `row` gives a vertex's coordinates, one for each of `names` and none
/// negative. Each class has a corner of a polygon, and a vertex lies at the mean of the corners,
/// weighted by its coordinates. With two classes the coordinates are shown as they are.
pub fn embedding(
    names: &[String],
    classes: &[Option<u32>],
    row: impl Fn(usize) -> Vec<f64>,
) -> Panel {
    let k = names.len();
    let keep = (u64::MAX / classes.len().max(1) as u64).saturating_mul(MAX_POINTS as u64);
    let mut points = vec![Vec::new(); k];
    for (v, class) in classes.iter().enumerate().filter(|(v, _)| seed::derive(0, *v as u64) <= keep)
    {
        let Some(points) = class.and_then(|class| points.get_mut(class as usize)) else { continue };
        let z = row(v);
        let total: f64 = z.iter().sum();
        let mean = |axis: fn(f64) -> f64| {
            (0..).zip(&z).map(|(j, x)| x / total * axis(TAU * f64::from(j) / k as f64)).sum::<f64>()
        };
        points.push(if let [x, y] = z[..] { (x, y) } else { (mean(f64::sin), mean(f64::cos)) });
    }
    let title = match classes.len() {
        n if n > MAX_POINTS => format!("Embedding by community (sampled from {n} vertices)"),
        _ => "Embedding by community".into(),
    };
    let panel = match k {
        2 => Panel::new(&title, "z1", "z2"),
        _ => {
            Panel::bare(&title, "A vertex lies nearest the corners of the communities it links to.")
        }
    };
    names.iter().zip(points).fold(panel, |panel, (name, points)| panel.dots(name, points))
}
