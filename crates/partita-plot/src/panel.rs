//! What one chart shows.

pub(crate) type Point = (f64, f64);

/// Longer lines are thinned to about this many points.
const MAX_LINE_POINTS: usize = 500;

#[derive(Debug, Clone)]
pub(crate) enum Mark {
    Line {
        name: String,
        points: Vec<Point>,
    },
    Dots {
        name: String,
        points: Vec<Point>,
    },
    /// A grey line of this many pixels' width.
    Link {
        ends: [Point; 2],
        width: u32,
    },
    /// A colored disc of this many pixels' radius.
    Disc {
        center: Point,
        radius: u32,
        label: String,
    },
}

/// Discs and the links between them, which get their places when they are drawn.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sketch {
    /// Each disc's radius in pixels, and its label.
    pub(crate) discs: Vec<(u32, String)>,
    /// Two discs, and a strength from 0 to 1.
    pub(crate) links: Vec<(usize, usize, f64)>,
}

/// One chart. Points that are not finite, or not positive on a logarithmic axis, are left out.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Panel {
    pub(crate) title: String,
    pub(crate) x_label: String,
    pub(crate) y_label: String,
    pub(crate) log_x: bool,
    pub(crate) log_y: bool,
    /// Without axes, the labels stand below the chart as a caption.
    pub(crate) bare: bool,
    pub(crate) marks: Vec<Mark>,
    pub(crate) sketch: Sketch,
}

impl Panel {
    /// An empty chart.
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        let (title, x_label, y_label) = (plain(title), plain(x_label), plain(y_label));
        Self { title, x_label, y_label, ..Self::default() }
    }

    pub(crate) fn bare(title: &str, caption: &str) -> Self {
        Self { bare: true, ..Self::new(title, caption, "") }
    }

    /// Makes the horizontal axis logarithmic.
    pub fn log_x(self) -> Self {
        Self { log_x: true, ..self }
    }

    /// Makes the vertical axis logarithmic.
    pub fn log_y(self) -> Self {
        Self { log_y: true, ..self }
    }

    /// Adds a line. One with an empty name has no entry in the legend.
    pub fn line(mut self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        let all: Vec<Point> = points.into_iter().collect();
        let step = all.len().div_ceil(MAX_LINE_POINTS);
        let kept = all.iter().enumerate().filter(|(i, _)| i % step == 0 || i + 1 == all.len());
        self.marks.push(Mark::Line { name: plain(name), points: kept.map(|p| *p.1).collect() });
        self
    }

    /// Adds scattered points.
    pub fn dots(mut self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.marks.push(Mark::Dots { name: plain(name), points: points.into_iter().collect() });
        self
    }
}

/// `text` cut to fit, without the characters that XML cannot hold. The back end escapes the rest.
pub(crate) fn plain(text: &str) -> String {
    let fits = |c: &char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().filter(fits).take(90).collect()
}
