//! Describes a chart as data, with two axes and some layers, and draws it. It does no traffic modelling.

mod axis;
mod canvas;
mod draw;
mod frame;
mod numbers;
mod style;
mod text;
mod ticks;

pub(crate) use axis::date_position;
pub use axis::{Axis, Scale};
pub(super) use draw::draw;
pub(super) use numbers::table;
pub use style::{Dash, Marker, Paint, Style};
pub(crate) use text::{FONTS, escaped, first_words, shortened, width as text_width, wrapped};
pub(crate) use ticks::round_steps;

use wardrop_core::model::{Day, LinkId};

/// The day, link or zone that a point stands for, which lets the page select it in every view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// A day.
    Day(Day),
    /// A link.
    Link(LinkId),
    /// A zone, by its index.
    Zone(usize),
}

/// A drawn point that can be pointed at.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    /// The distance from the left edge of the SVG's `viewBox`.
    pub x: f64,
    /// The distance from its top edge.
    pub y: f64,
    /// The index of its layer in the plot.
    pub layer: usize,
    /// Lines of plain text, not escaped.
    pub tooltip: String,
    /// What it stands for.
    pub subject: Option<Subject>,
}

/// One value of a layer. A value that the axes cannot show, such as NaN, is left out and breaks a line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DataPoint {
    /// Its place on the plot's `along` axis.
    pub at: f64,
    /// Its place on the `value` axis.
    pub value: f64,
    /// The other end of a band or a span.
    pub to: Option<f64>,
    /// What it stands for.
    pub subject: Option<Subject>,
    /// A few words for its tooltip and the table.
    pub note: Option<String>,
}

impl DataPoint {
    /// A value at a place.
    pub fn new(at: f64, value: f64) -> Self {
        Self { at, value, ..Self::default() }
    }

    /// An interval of values, for [`Shape::Band`].
    pub fn interval(at: f64, low: f64, high: f64) -> Self {
        Self { to: Some(high), ..Self::new(at, low) }
    }

    /// A stretch of the `along` axis, for [`Shape::Span`].
    pub(crate) fn span(from: f64, to: f64) -> Self {
        Self::interval(from, f64::NAN, to)
    }

    /// Makes a point that is not drawn, and so breaks a line.
    pub fn gap() -> Self {
        Self::new(f64::NAN, f64::NAN)
    }

    /// Sets the subject that the point stands for.
    #[must_use]
    pub fn of(self, subject: impl Into<Option<Subject>>) -> Self {
        Self { subject: subject.into(), ..self }
    }

    /// Adds a note.
    #[must_use]
    pub(crate) fn noted(self, note: String) -> Self {
        Self { note: Some(note), ..self }
    }
}

/// How a layer's points are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A line through them.
    Line,
    /// A line with a marker on each, where there is room.
    LineAndPoints,
    /// A marker on each.
    Points,
    /// A bar from zero, beside those of the other layers of bars.
    Bars,
    /// The area between each point's `value` and `to`.
    Band,
    /// A shaded background from each point's `at` to its `to`. It has no marks and is not in the table.
    Span,
    /// A thin line to compare with. It has no marks and is not in the table.
    Guide,
    /// A guide that runs across the whole plot at each point's `value`.
    Level,
}

/// One series.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// The name in the legend, the tooltips and the table. Layers with the same name share one legend entry.
    pub name: String,
    /// How it is drawn.
    pub shape: Shape,
    /// Its colour, dash and marker.
    pub style: Style,
    /// The points, in the order in which a line joins them.
    pub points: Vec<DataPoint>,
}

impl Layer {
    /// A layer of points.
    pub fn new(
        name: impl Into<String>,
        shape: Shape,
        style: Style,
        points: impl IntoIterator<Item = DataPoint>,
    ) -> Self {
        Self { name: name.into(), shape, style, points: points.into_iter().collect() }
    }

    /// A thin level line at `value`, with no legend entry.
    pub fn level(value: f64) -> Self {
        Self::new("", Shape::Level, Style::of(Paint::Muted), [DataPoint::new(f64::NAN, value)])
    }

    /// Whether it holds results rather than aids to reading them.
    fn is_data(&self) -> bool {
        !matches!(self.shape, Shape::Span | Shape::Guide | Shape::Level)
    }
}

/// Layers, drawn in order, over two axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    /// The axis of the independent variable, such as days, links or loads.
    pub along: Axis,
    /// The axis of the values.
    pub value: Axis,
    /// Whether the `along` axis runs down the side, with a row for each category, instead of along the bottom.
    pub rows: bool,
    /// The series.
    pub layers: Vec<Layer>,
    /// The message that is shown when the layers have nothing to draw.
    pub if_empty: String,
}

impl Plot {
    /// A plot with `along` at the bottom.
    pub fn new(along: Axis, value: Axis, layers: impl IntoIterator<Item = Layer>) -> Self {
        let layers = layers.into_iter().collect();
        Self { along, value, rows: false, layers, if_empty: "Nothing to show".to_owned() }
    }

    /// Turns it on its side, so that long names of categories can be read.
    #[must_use]
    pub(crate) fn in_rows(self) -> Self {
        Self { rows: true, ..self }
    }

    /// Sets the message that is shown if there is nothing to draw.
    #[must_use]
    pub(crate) fn or_say(self, text: &str) -> Self {
        Self { if_empty: text.to_owned(), ..self }
    }

    /// Whether no layer has a result to draw.
    pub fn is_empty(&self) -> bool {
        !self.data().any(|layer| layer.points.iter().any(|point| self.shows(layer, point)))
    }

    /// Whether some point stands for `subject`.
    pub fn has(&self, subject: Subject) -> bool {
        self.data().flat_map(|layer| &layer.points).any(|point| point.subject == Some(subject))
    }

    fn count(&self, shape: Shape) -> usize {
        self.layers.iter().filter(|layer| layer.shape == shape).count()
    }

    fn data(&self) -> impl Iterator<Item = &Layer> {
        self.layers.iter().filter(|layer| layer.is_data())
    }

    fn shows(&self, layer: &Layer, point: &DataPoint) -> bool {
        let (along, value) = (&self.along.scale, &self.value.scale);
        match layer.shape {
            Shape::Span => point.at.is_finite() && point.to.is_some_and(f64::is_finite),
            Shape::Level => value.holds(point.value),
            Shape::Band => {
                along.holds(point.at) && value.holds(point.value) && point.to.is_some_and(|v| value.holds(v))
            }
            _ => along.holds(point.at) && value.holds(point.value),
        }
    }
}
