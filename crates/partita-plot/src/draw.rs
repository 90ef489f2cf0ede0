//! Drawing panels as SVG.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::panel::{Mark, Panel, Point};

const WIDTH: u32 = 520;
const HEIGHT: u32 = 440;
const FONT: &str = "sans-serif";
const LEGEND_ENTRIES: usize = 12;
const LEGEND_COLUMNS: usize = 3;
const LEGEND_ROW: u32 = 18;
const PALETTE: [u32; 12] = [
    0x4477aa, 0xee6677, 0x228833, 0xccbb44, 0x66ccee, 0xaa3377, 0xee8833, 0x44aa99, 0x332288,
    0x999933, 0x882255, 0x999999,
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

/// The SVG text of `panels`, side by side in rows of two or three.
pub fn render(panels: &[Panel]) -> io::Result<String> {
    let columns = if panels.len() == 4 { 2 } else { panels.len().clamp(1, 3) };
    let rows = panels.len().div_ceil(columns).max(1);
    let mut svg = String::new();
    {
        let size = (WIDTH * columns as u32, HEIGHT * rows as u32);
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        let areas = root.split_evenly((rows, columns));
        (root.fill(&WHITE))
            .and_then(|()| areas.iter().zip(panels).try_for_each(|(area, panel)| draw(area, panel)))
            .and_then(|()| root.present())
            .map_err(io::Error::other)?;
    }
    Ok(svg)
}

fn color(index: usize) -> RGBColor {
    let [_, red, green, blue] = PALETTE[index % PALETTE.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

fn draw(area: &Area, panel: &Panel) -> Drawn {
    let place = |&(x, y): &Point| {
        let (x, y) =
            (if panel.log_x { x.log10() } else { x }, if panel.log_y { y.log10() } else { y });
        (x.abs() < 1e300 && y.abs() < 1e300).then_some((x, y))
    };
    let placed = |mark: &Mark| -> Vec<Point> {
        let points = match mark {
            Mark::Line { points, .. } | Mark::Dots { points, .. } => points,
            Mark::Link { ends, .. } => &ends[..],
            Mark::Disc { center, .. } => std::slice::from_ref(center),
        };
        points.iter().filter_map(place).collect()
    };
    let marks = [&panel.marks[..], &crate::quotient::place(&panel.sketch)].concat();
    let all: Vec<Point> = marks.iter().flat_map(placed).collect();
    let margin = if panel.bare { 0.1 } else { 0.05 };
    let (xs, ys) = (span(all.iter().map(|p| p.0), margin), span(all.iter().map(|p| p.1), margin));
    let whole_x = !panel.log_x && all.iter().all(|p| p.0.fract() == 0.0);

    let area = legend(area, panel)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(&panel.title, (FONT, 18))
        .margin(12)
        .x_label_area_size(if panel.bare { 0 } else { 40 })
        .y_label_area_size(if panel.bare { 0 } else { 72 })
        .build_cartesian_2d(xs, ys)?;
    if !panel.bare {
        let x_tick = |x: &f64| {
            let between = whole_x && (x - x.round()).abs() > 1e-6;
            if between { String::new() } else { tick(*x, panel.log_x) }
        };
        (chart.configure_mesh().x_labels(10).y_labels(7).max_light_lines(0))
            .bold_line_style(BLACK.mix(0.08))
            .label_style((FONT, 14))
            .x_desc(&panel.x_label)
            .y_desc(&panel.y_label)
            .x_label_formatter(&x_tick)
            .y_label_formatter(&|y| tick(*y, panel.log_y))
            .draw()?;
    }
    let mut colors = (0..).map(color);
    for mark in &marks {
        let points = placed(mark);
        let color =
            if let Mark::Link { .. } = mark { BLACK } else { colors.next().unwrap_or(BLACK) };
        let dots = |radius: u32, opacity: f64| {
            points.iter().map(move |&point| Circle::new(point, radius, color.mix(opacity).filled()))
        };
        match mark {
            Mark::Line { .. } => {
                chart.draw_series(LineSeries::new(points.clone(), color.stroke_width(2)))?;
                chart.draw_series(dots(3, 1.0).filter(|_| points.len() <= 30))?
            }
            Mark::Dots { .. } if points.len() == 1 => chart.draw_series(dots(6, 0.9))?,
            Mark::Dots { .. } => {
                chart.draw_series(dots(if all.len() > 500 { 2 } else { 4 }, 0.6))?
            }
            Mark::Link { width, .. } => {
                chart.draw_series(LineSeries::new(points, color.mix(0.25).stroke_width(*width)))?
            }
            Mark::Disc { radius, label, .. } => {
                chart.draw_series(dots(*radius, 1.0))?;
                let style =
                    (FONT, 13).into_font().color(&WHITE).pos(Pos::new(HPos::Center, VPos::Center));
                let labelled = points.iter().filter(|_| *radius as usize > 2 + 3 * label.len());
                chart
                    .draw_series(labelled.map(|&at| Text::new(label.clone(), at, style.clone())))?
            }
        };
    }
    Ok(())
}

/// Draws the caption and the legend below the chart, where they hide nothing, and returns the rest.
fn legend<'a>(area: &Area<'a>, panel: &Panel) -> Result<Area<'a>, DrawingAreaErrorKind<io::Error>> {
    let names = panel.marks.iter().filter_map(|mark| match mark {
        Mark::Line { name, .. } | Mark::Dots { name, .. } => Some(name),
        _ => None,
    });
    let named = names.enumerate().filter(|(_, name)| !name.is_empty());
    let entries: Vec<_> = named.take(LEGEND_ENTRIES).collect();
    let longest = entries.iter().map(|entry| entry.1.chars().count()).max().unwrap_or(0);
    let columns = if longest > 20 {
        2
    } else if longest > 6 {
        LEGEND_COLUMNS
    } else {
        6
    };
    let rows = entries.len().div_ceil(columns) as u32 + u32::from(panel.bare);
    let (chart, below) = area.split_vertically(HEIGHT - LEGEND_ROW * rows - 4);
    let style = (FONT, 14).into_font().color(&BLACK).pos(Pos::new(HPos::Left, VPos::Center));
    let middle = |row: usize| (LEGEND_ROW * row as u32 + LEGEND_ROW / 2) as i32;
    for (i, &(series, name)) in entries.iter().enumerate() {
        let (x, y) =
            (40 + (i % columns * (WIDTH as usize - 50) / columns) as i32, middle(i / columns));
        below.draw(&Circle::new((x, y), 5, color(series).filled()))?;
        below.draw_text(&name.chars().take(34).collect::<String>(), &style, (x + 10, y))?;
    }
    if panel.bare {
        below.draw_text(&panel.x_label, &style, (35, middle(rows as usize - 1)))?;
    }
    Ok(chart)
}

/// The range of `values`, with a margin, and never too narrow to put ticks on.
fn span(values: impl Iterator<Item = f64> + Clone, margin: f64) -> Range<f64> {
    let low = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high = values.reduce(f64::max).unwrap_or(1.0);
    let size = low.abs().max(high.abs());
    let flat = high - low <= (1e-9 * size).max(1e-300);
    let margin = if flat { (0.05 * size).max(1.0) } else { margin * (high - low) };
    low - margin..high + margin
}

fn tick(value: f64, logarithmic: bool) -> String {
    let (value, digits) = if logarithmic { (10f64.powf(value), 1) } else { (value, 7) };
    let rounded: f64 = format!("{value:.digits$e}").parse().unwrap_or(value);
    match rounded.abs() {
        size if size < 1e-15 && !logarithmic => "0".into(),
        1e-3..1e7 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}
