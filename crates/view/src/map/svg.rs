//! A map as an SVG document.

use super::{Batch, Disc, Drawing, LABEL_SIZE, Label, Map, Point};
use crate::charts::plot::{FONTS, Paint, escaped, text_width, wrapped};
use std::fmt::Write;

const MARGIN: f64 = 8.0;
const LINE: f64 = 18.0;
/// The width of a sample line in the legend, including the space after it.
const SAMPLE: f64 = 36.0;

/// Sets each colour both as a style and as an attribute, for programs that do not support CSS variables.
fn painted(parts: &[(&str, Paint)]) -> String {
    let attributes: String = parts.iter().map(|(name, paint)| format!(r#"{name}="{}" "#, paint.css().1)).collect();
    let style: String = parts.iter().map(|(name, paint)| format!("{name}:{};", paint.variable())).collect();
    format!(r#"{attributes}style="{style}""#)
}

fn path(batch: &Batch) -> String {
    let mut data = String::new();
    // Coordinates are written as whole tenths of a pixel, which is much quicker than formatting floats.
    for (index, point) in batch.paths().flat_map(|path| path.iter().enumerate()) {
        let [x, y] = point.map(|value| (10.0 * value).round() as i32);
        let _ = write!(data, "{}{x} {y}", if index == 0 { 'M' } else { 'L' });
    }
    let style = match batch.width {
        Some(width) => format!(r#"stroke-width="{:.0}" {}"#, 10.0 * width, painted(&[("stroke", batch.paint)])),
        None => painted(&[("fill", batch.paint)]),
    };
    format!("<path transform=\"scale(0.1)\" {style} d=\"{data}\"/>\n")
}

fn circle(&Disc { at: [x, y], radius, fill, opacity, outline, width }: &Disc) -> String {
    let paint = painted(&[("fill", fill), ("stroke", outline)]);
    format!(
        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill-opacity=\"{opacity}\" stroke-width=\"{width:.1}\" {paint}/>\n"
    )
}

/// Draws text that is centred vertically on its point.
fn text([x, y]: Point, attributes: &str, text: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{:.1}\" {attributes}>{}</text>\n", y + 0.35 * LABEL_SIZE, escaped(text))
}

fn label(label: &Label) -> String {
    let paint = painted(&[("fill", label.paint), ("stroke", Paint::Surface)]);
    let ([x, y], degrees) = (label.at, libm::atan2(label.along[1], label.along[0]).to_degrees());
    let turn =
        if degrees == 0.0 { String::new() } else { format!(r#" transform="rotate({degrees:.0} {x:.1} {y:.1})""#) };
    text(label.at, &format!(r#"text-anchor="middle" stroke-width="3" paint-order="stroke" {paint}{turn}"#), &label.text)
}

fn document([width, height]: Point, title: &str, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         role=\"img\" aria-label=\"{}\" font-family=\"{FONTS}\" font-size=\"{LABEL_SIZE}\" fill=\"none\" \
         stroke-linecap=\"round\" stroke-linejoin=\"round\">\n{body}</svg>\n",
        escaped(title),
    )
}

impl Drawing {
    fn elements(&self) -> String {
        let (lines, discs) = (self.batches.iter().map(path), self.discs.iter().map(circle));
        lines.chain(discs).chain(self.labels.iter().map(label)).collect()
    }

    /// Returns the drawing as an SVG document, with all text escaped.
    pub fn svg(&self, title: &str) -> String {
        document(self.size, title, &self.elements())
    }
}

impl Map<'_> {
    /// Returns the map as an SVG document, with the legend and `words` below it, and all text escaped.
    pub fn svg(self, words: &str) -> String {
        let (theme, [width, height]) = (self.theme, self.viewport.size);
        let (ink, muted) = (painted(&[("fill", Paint::Text)]), painted(&[("fill", Paint::Muted)]));
        let paragraph = |words: &str, paint: &str, y: &mut f64| -> String {
            let line = |line: String| {
                *y += LINE;
                text([MARGIN, *y], paint, &line)
            };
            wrapped(words, width).into_iter().map(line).collect()
        };
        let (mut x, mut y) = (f64::INFINITY, height);
        let mut legend =
            paragraph(&format!("{} ({})", theme.title, theme.unit), &format!(r#"font-weight="600" {ink}"#), &mut y);
        for class in theme.legend() {
            let length = SAMPLE + text_width(&class.label);
            if x + length > width {
                (x, y) = (MARGIN, y + LINE + 2.0);
            }
            let mut sample = Batch::new(class.style.paint, Some(class.style.sample_width()));
            sample.push(&[[x + 4.0, y], [x + SAMPLE - 12.0, y]]);
            legend += &(path(&sample) + &text([x + SAMPLE, y], &ink, &class.label));
            x += length + 4.0;
        }
        y += 4.0;
        let zones = theme.zones.as_ref().map(|zones| zones.legend(self.network)).unwrap_or_default();
        legend += &paragraph(&format!("{words} {zones} {}", self.plane.remark()), &muted, &mut y);
        legend.extend(self.plane.attribution.as_ref().map(|credit| paragraph(credit, &muted, &mut y)));
        let background = format!(r#"<rect width="100%" height="100%" {}/>"#, painted(&[("fill", Paint::Surface)]));
        // The inner SVG element clips a zoomed map to its frame.
        let map = format!("<svg width=\"{width}\" height=\"{height}\">\n{}</svg>\n", self.drawing().elements());
        document([width, y + LINE], &format!("Map: {}", theme.title), &[background, map, legend].concat())
    }
}
