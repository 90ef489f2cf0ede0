//! Panels side by side in one SVG file.

use std::io;

use crate::chart::{self, HEIGHT, WIDTH};
use crate::paint;
use crate::panel::Panel;
use crate::style::FONT;

/// A network that comes first is as large as this, or as high as the two panels beside it.
const LEAD: (u32, u32) = (900, 720);

/// The SVG text of `panels`, in rows of two or three. A network that comes first is drawn larger,
/// unless the next is one too.
pub fn render(panels: &[Panel]) -> io::Result<String> {
    let is_network = |i: usize| panels.get(i).is_some_and(Panel::is_network);
    let mut frames = Vec::new();
    if is_network(0) && !is_network(1) {
        let beside = (panels.len() as u32 - 1).min(2);
        frames.push((0, 0, (LEAD.0, LEAD.1.max(beside * HEIGHT))));
        frames.extend((0..beside).map(|row| (LEAD.0, row * HEIGHT, (WIDTH, HEIGHT))));
    }
    let (top, rest) = (frames.first().map_or(0, |frame| frame.2.1), panels.len() - frames.len());
    let columns = if rest == 4 { 2 } else { 3 };
    let in_grid = |i: u32| (i % columns * WIDTH, top + i / columns * HEIGHT, (WIDTH, HEIGHT));
    frames.extend((0..rest as u32).map(in_grid));

    let width = frames.iter().map(|(x, _, size)| x + size.0).max().unwrap_or(WIDTH);
    let height = frames.iter().map(|(_, y, size)| y + size.1).max().unwrap_or(HEIGHT);
    let mut svg = format!(
        "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"{FONT}\" xmlns=\"http://www.w3.org/2000/svg\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
    );
    for (panel, (x, y, size)) in panels.iter().zip(frames) {
        let drawn = match &panel.scene {
            Some(scene) => paint::draw(scene, &panel.title, (size.0.into(), size.1.into())),
            None => chart::draw(panel)?,
        };
        svg += &format!("<g transform=\"translate({x} {y})\">\n{drawn}</g>\n");
    }
    Ok(svg + "</svg>\n")
}
