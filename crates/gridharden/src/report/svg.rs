//! What the map and the charts share: colours, numbers, text, paths and the frame.
//!
//! Looks are given as attributes, not by a style sheet, so that drawing programs show them too.

use std::fmt::{self, Display, Formatter};

pub(super) type Point = [f64; 2];

pub(super) const INK: &str = "#1b2733";
pub(super) const MUTED: &str = "#5d6b7a";
pub(super) const FAINT: &str = "#a9b4bf";
pub(super) const RULE: &str = "#e2e7ec";
pub(super) const SLATE: &str = "#46586b";
pub(super) const BLUE: &str = "#1160c4";
pub(super) const RED: &str = "#c62f24";
pub(super) const PALE_RED: &str = "#fbe4df";
pub(super) const GREEN: &str = "#1b7d52";
pub(super) const PALE_GREEN: &str = "#cdecda";
pub(super) const VIOLET: &str = "#7a3fb5";
pub(super) const AMBER: &str = "#b36b00";

/// How every picture starts. It also tells one of ours from a user's own file.
pub(crate) const OPENING: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" class="gridharden""#;

/// A whole picture on white. `title` is what a screen reader says.
pub(super) fn document([width, height]: Point, title: &str, body: &str) -> String {
    let (width, height, title) = (Short(width), Short(height), escaped(title));
    format!(
        r##"{OPENING} width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{title}" font-family="Helvetica,Arial,sans-serif" fill="{INK}" stroke-linejoin="round"><rect width="{width}" height="{height}" fill="#fff"/>{body}</svg>"##
    )
}

/// `text` for an element or an attribute. Characters that XML forbids become U+FFFD.
pub(super) fn escaped(text: &str) -> String {
    let forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    minijinja::HtmlEscape(&text.replace(forbidden, "\u{fffd}")).to_string()
}

/// `words` with their baseline at `at`. `anchor` is `start`, `middle` or `end`.
pub(super) fn text([x, y]: Point, anchor: &str, size: f64, colour: &str, words: &str) -> String {
    let (x, y, words) = (Short(x), Short(y), escaped(words));
    format!(
        r#"<text x="{x}" y="{y}" text-anchor="{anchor}" font-size="{size}" fill="{colour}">{words}</text>"#
    )
}

/// About how wide `words` are, a little on the wide side.
pub(super) fn text_width(words: &str, size: f64) -> f64 {
    let width = |c: char| match c {
        ' ' | '-' | '.' | ',' | 'i' | 'l' | 't' | 'r' | 'f' | 'j' => 0.33,
        'm' | 'w' | 'M' | 'W' => 0.88,
        'A'..='Z' => 0.72,
        '\u{2e80}'.. => 1.0,
        _ => 0.57,
    };
    size * words.chars().map(width).sum::<f64>()
}

/// `body`, with its origin moved to a point.
pub(super) fn moved([x, y]: Point, body: &str) -> String {
    format!(r#"<g transform="translate({} {})">{body}</g>"#, Short(x), Short(y))
}

/// A swatch, drawn about the origin and at most 28 wide, and what it means.
pub(super) type Key = (String, String);

/// `keys` in rows that start at `corner` and are at most `width` long, and the height they take.
pub(super) fn legend(keys: &[Key], corner: Point, width: f64) -> (String, f64) {
    const ROW: f64 = 24.0;
    let (mut body, mut x, mut y) = (String::new(), 0.0, ROW / 2.0);
    for (swatch, meaning) in keys {
        let length = 34.0 + text_width(meaning, 12.0);
        if x > 0.0 && x + length > width {
            (x, y) = (0.0, y + ROW);
        }
        let key = swatch.clone() + &text([20.0, 4.0], "start", 12.0, INK, meaning);
        body += &moved([corner[0] + x + 14.0, corner[1] + y], &key);
        x += length + 14.0;
    }
    (body, y + ROW / 2.0)
}

/// A length to two decimals, which is finer than the deepest zoom needs.
pub(super) fn rounded(length: f64) -> f64 {
    (length * 100.0).round() / 100.0 + 0.0
}

/// Prints a length without needless digits.
pub(super) struct Short(pub f64);

impl Display for Short {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        rounded(self.0).fmt(f)
    }
}

/// The `d` of a path, in relative steps, which are short.
#[derive(Default)]
pub(super) struct Path {
    data: String,
    pen: Option<Point>,
}

impl Path {
    pub(super) fn through(points: impl IntoIterator<Item = Point>) -> Self {
        let mut path = Self::default();
        path.add(points);
        path
    }

    /// Draws through `points`, lifting the pen first unless it is at the first of them.
    pub(super) fn add(&mut self, points: impl IntoIterator<Item = Point>) {
        for (index, point) in points.into_iter().enumerate() {
            let [x, y] = point.map(rounded);
            match self.pen.replace([x, y]) {
                Some(pen) if pen == [x, y] => {}
                Some([from_x, from_y]) if index > 0 => {
                    self.data += &format!("l{} {}", Short(x - from_x), Short(y - from_y));
                }
                _ => self.data += &format!("M{x} {y}"),
            }
        }
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.data)
    }
}
