//! Drawing a chart with axes.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::panel::{Panel, Scale, Series};
use crate::style::{self, FONT, Point};

pub(crate) const WIDTH: u32 = 520;
pub(crate) const HEIGHT: u32 = 440;
const LEGEND_ENTRIES: usize = 12;
const LEGEND_COLUMNS: usize = 3;
const LEGEND_ROW: u32 = 18;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

/// The chart as an `svg` element. The back end escapes its text.
pub(crate) fn draw(panel: &Panel) -> io::Result<String> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (WIDTH, HEIGHT)).into_drawing_area();
        fill(&area, panel).and_then(|()| area.present()).map_err(io::Error::other)?;
    }
    Ok(svg)
}

fn color(index: usize) -> RGBColor {
    let [red, green, blue] = style::rgb(index);
    RGBColor(red, green, blue)
}

fn fill(area: &Area, panel: &Panel) -> Drawn {
    let place = |&(x, y): &Point| {
        let (x, y) = (position(x, panel.x_scale), position(y, panel.y_scale));
        (x.abs() < 1e300 && y.abs() < 1e300).then_some((x, y))
    };
    let placed = |series: &Series| series.points.iter().filter_map(place).collect::<Vec<_>>();
    let all: Vec<Point> = panel.series.iter().flat_map(placed).collect();
    let (xs, mut ys) = (span(all.iter().map(|p| p.0)), span(all.iter().map(|p| p.1)));
    if panel.y_scale == Scale::Shortfall {
        ys.start = ys.start.min(-1.1);
    }
    let whole_x = panel.x_scale == Scale::Linear && all.iter().all(|p| p.0.fract() == 0.0);

    let area = legend(area, panel)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(&panel.title, (FONT, 18))
        .margin(12)
        .x_label_area_size(40)
        .y_label_area_size(72)
        .build_cartesian_2d(xs, ys)?;
    let x_tick = |x: &f64| {
        let between = whole_x && (x - x.round()).abs() > 1e-6;
        if between { String::new() } else { tick(*x, panel.x_scale) }
    };
    (chart.configure_mesh().x_labels(10).y_labels(7))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style((FONT, 14))
        .x_desc(&panel.x_label)
        .y_desc(&panel.y_label)
        .x_label_formatter(&x_tick)
        .y_label_formatter(&|y| tick(*y, panel.y_scale))
        .draw()?;
    for (series, color) in panel.series.iter().zip((0..).map(color)) {
        let points = placed(series);
        let dots = |radius: u32, opacity: f64| {
            points.iter().map(move |&point| Circle::new(point, radius, color.mix(opacity).filled()))
        };
        if series.is_line {
            chart.draw_series(LineSeries::new(points.clone(), color.stroke_width(2)))?;
            chart.draw_series(dots(3, 1.0).filter(|_| points.len() <= 30))?;
        } else if points.len() == 1 {
            chart.draw_series(dots(6, 0.9))?;
        } else {
            chart.draw_series(dots(if all.len() > 500 { 2 } else { 4 }, 0.6))?;
        }
    }
    Ok(())
}

/// Draws the legend below the chart, where it hides nothing, and returns the rest.
fn legend<'a>(area: &Area<'a>, panel: &Panel) -> Result<Area<'a>, DrawingAreaErrorKind<io::Error>> {
    let names = panel.series.iter().map(|series| &series.name);
    let named = names.enumerate().filter(|(_, name)| !name.is_empty());
    let entries: Vec<_> = named.take(LEGEND_ENTRIES).collect();
    let columns = match entries.iter().map(|entry| entry.1.chars().count()).max() {
        Some(21..) => 2,
        Some(7..) => LEGEND_COLUMNS,
        _ => 6,
    };
    let rows = entries.len().div_ceil(columns) as u32;
    let (chart, below) = area.split_vertically(HEIGHT - LEGEND_ROW * rows - 4);
    let style = (FONT, 14).into_font().color(&BLACK).pos(Pos::new(HPos::Left, VPos::Center));
    let middle = |row: usize| (LEGEND_ROW * row as u32 + LEGEND_ROW / 2) as i32;
    for (i, &(series, name)) in entries.iter().enumerate() {
        let (x, y) =
            (40 + (i % columns * (WIDTH as usize - 50) / columns) as i32, middle(i / columns));
        below.draw(&Circle::new((x, y), 5, color(series).filled()))?;
        below.draw_text(&name.chars().take(34).collect::<String>(), &style, (x + 10, y))?;
    }
    Ok(chart)
}

/// The range of `values`, with a margin, and never too narrow to put ticks on.
fn span(values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let low = values.clone().reduce(f64::min).unwrap_or(0.0);
    let high = values.reduce(f64::max).unwrap_or(1.0);
    let size = low.abs().max(high.abs());
    let flat = high - low <= (1e-9 * size).max(1e-300);
    let margin = if flat { (0.05 * size).max(1.0) } else { 0.05 * (high - low) };
    low - margin..high + margin
}

/// Where `value` lies on an axis.
fn position(value: f64, scale: Scale) -> f64 {
    match scale {
        Scale::Linear => value,
        Scale::Logarithmic => value.log10(),
        Scale::Shortfall => -(1.0 + value).log10(),
    }
}

/// The value `at` a position, rounded.
fn tick(at: f64, scale: Scale) -> String {
    let (value, digits) = match scale {
        Scale::Linear => (at, 7),
        Scale::Logarithmic => (10f64.powf(at), 1),
        Scale::Shortfall if at > 1e-9 => return String::new(),
        Scale::Shortfall => (10f64.powf(-at) - 1.0, 1),
    };
    let rounded: f64 = format!("{value:.digits$e}").parse().unwrap_or(value);
    match rounded.abs() {
        size if size < 1e-15 && scale != Scale::Logarithmic => "0".into(),
        1e-3..1e7 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}
