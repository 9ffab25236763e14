//! Draws a diagram as SVG. Each edge takes the least bend that keeps it, and its label, clear of
//! the states and of the labels before it.

use std::fmt::Write;
use std::ops::{Add, Mul, Sub};

use super::{Diagram, HIGHLIGHT, layout};
use crate::util::markup::escape_xml;

pub(in crate::automata) const CHAR_WIDTH: f64 = 7.8;
const LINE_HEIGHT: f64 = 15.0;
const LOOP_HEIGHT: f64 = 34.0;
/// Longer names and labels are cut short.
const MAX_CHARS: usize = 32;

#[derive(Clone, Copy, Default)]
struct Point(f64, f64);

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.0},{:.0}", self.0, self.1)
    }
}

impl Point {
    fn length(self) -> f64 {
        self.0.hypot(self.1)
    }

    fn towards(self, other: Self, distance: f64) -> Self {
        self + (other - self) * (distance / (other - self).length())
    }
}

/// A rectangle, by its centre and half its size.
#[derive(Clone, Copy)]
struct Area(Point, Point);

impl Area {
    fn meets(self, other: Self) -> bool {
        let (gap, reach) = (self.0 - other.0, self.1 + other.1);
        gap.0.abs() < reach.0 && gap.1.abs() < reach.1
    }
}

fn shortened(text: &str) -> String {
    if text.chars().count() > MAX_CHARS {
        format!("{text:.*}…", MAX_CHARS - 1)
    } else {
        text.to_owned()
    }
}

fn half_size(lines: &[String]) -> Point {
    let widest = lines.iter().map(|line| shortened(line).chars().count()).max().unwrap_or(0);
    Point(widest as f64 * CHAR_WIDTH + 4.0, lines.len() as f64 * LINE_HEIGHT) * 0.5
}

/// Wraps shapes in a document that shows the rectangle from `low` of this size.
pub(in crate::automata) fn document(
    low: (f64, f64),
    (width, height): (f64, f64),
    shapes: &str,
) -> String {
    let (x, y) = low;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"{x:.0} {y:.0} {width:.0} {height:.0}\" font-family=\"monospace\" font-size=\"13\" \
         text-anchor=\"middle\">\n<rect x=\"{x:.0}\" y=\"{y:.0}\" width=\"100%\" height=\"100%\" \
         fill=\"white\"/>\n{shapes}</svg>\n"
    )
}

struct Canvas {
    shapes: String,
    texts: String,
    /// The states, then the labels and the points of the edges so far.
    taken: Vec<Area>,
    radii: Vec<f64>,
}

impl Diagram {
    /// As a picture. The layout suits up to some 150 states.
    #[must_use]
    pub fn to_svg(&self) -> String {
        let mut canvas = self.place_states();
        let (loops, links): (Vec<_>, Vec<_>) =
            self.edges.iter().partition(|(edge, _)| edge.0 == edge.1);
        for &state in &self.starts {
            let tip = canvas.taken[state].0 - Point(canvas.radii[state], 0.0);
            canvas.arrow(
                &format!("M{} L{tip}", tip - Point(30.0, 0.0)),
                tip - Point(30.0, 0.0),
                tip,
                false,
            );
            canvas.taken.push(Area(tip, Point(30.0, 4.0)));
        }
        for (&edge, lines) in loops {
            canvas.draw_loop(edge.0, lines, self.is_on_path(edge));
        }
        for (&edge, lines) in links {
            let is_two_way = self.edges.contains_key(&(edge.1, edge.0));
            canvas.draw_link(edge, lines, is_two_way, self.is_on_path(edge));
        }
        let corners = |sign: f64| {
            canvas.taken.iter().map(move |area| area.0 + (area.1 + Point(12.0, 12.0)) * sign)
        };
        let low =
            corners(-1.0).reduce(|a, b| Point(a.0.min(b.0), a.1.min(b.1))).unwrap_or_default();
        let size =
            corners(1.0).reduce(|a, b| Point(a.0.max(b.0), a.1.max(b.1))).unwrap_or_default() - low;
        document((low.0, low.1), (size.0, size.1), &(canvas.shapes + &canvas.texts))
    }

    fn place_states(&self) -> Canvas {
        let half_name = |state: usize| half_size(std::slice::from_ref(&self.names[state])).0;
        let radius = |state: usize| {
            if self.is_junction(state) { 4.0 } else { (half_name(state) + 9.0).max(20.0) }
        };
        let radii: Vec<_> = (0..self.state_count()).map(radius).collect();
        let largest = radii.iter().copied().fold(0.0, f64::max);
        let label = self
            .edges
            .values()
            .map(|l| half_size(l))
            .fold(Point(0.0, 0.0), |a, b| Point(a.0.max(b.0), a.1.max(b.1)));
        let step = Point(largest + label.0 + 42.0, largest + label.1 + 34.0) * 2.0;
        let taken = vec![Area(Point::default(), Point::default()); radii.len()];
        let mut canvas = Canvas { shapes: String::new(), texts: String::new(), taken, radii };
        for (x, column) in layout::columns(self).iter().enumerate() {
            for (y, &state) in column.iter().enumerate() {
                let (centre, radius) = (
                    Point(x as f64 * step.0, (y as f64 - column.len() as f64 / 2.0) * step.1),
                    canvas.radii[state],
                );
                canvas.taken[state] = Area(centre, Point(radius, radius));
                let fill = if self.is_junction(state) { "black" } else { "none" };
                for radius in [radius, radius - 4.0]
                    .into_iter()
                    .take(1 + usize::from(self.accepting.contains(&state)))
                {
                    let (Point(x, y), stroke) = (centre, stroke(self.path.contains(&state)));
                    _ = writeln!(
                        canvas.shapes,
                        "<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"{radius:.0}\" fill=\"{fill}\" {stroke}/>"
                    );
                }
                if !self.is_junction(state) {
                    canvas.write(centre, std::slice::from_ref(&self.names[state]));
                }
            }
        }
        canvas
    }
}

fn stroke(is_lit: bool) -> String {
    if is_lit {
        format!("stroke=\"{HIGHLIGHT}\" stroke-width=\"2.5\"")
    } else {
        "stroke=\"black\"".to_owned()
    }
}

impl Canvas {
    fn write(&mut self, centre: Point, lines: &[String]) {
        for (index, line) in lines.iter().enumerate() {
            let y = centre.1 + (index as f64 - lines.len() as f64 / 2.0) * LINE_HEIGHT + 12.0;
            _ = writeln!(
                self.texts,
                "<text x=\"{:.0}\" y=\"{y:.0}\">{}</text>",
                centre.0,
                escape_xml(&shortened(line))
            );
        }
    }

    /// Draws `path`, with a head at `tip` that points away from `behind`.
    fn arrow(&mut self, path: &str, behind: Point, tip: Point, is_lit: bool) {
        let back = tip.towards(behind, 10.0) - tip;
        let (side, stroke) = (Point(back.1, -back.0) * 0.35, stroke(is_lit));
        let fill = if is_lit { HIGHLIGHT } else { "black" };
        _ = writeln!(self.shapes, "<path d=\"{path}\" fill=\"none\" {stroke}/>");
        _ = writeln!(
            self.shapes,
            "<polygon points=\"{tip} {} {}\" fill=\"{fill}\"/>",
            tip + back + side,
            tip + back - side
        );
    }

    fn draw_loop(&mut self, state: usize, lines: &[String], is_lit: bool) {
        let (centre, radius) = (self.taken[state].0, self.radii[state]);
        let [left, right] =
            [-1.0, 1.0].map(|side| centre + Point(side * 22.0, -radius - LOOP_HEIGHT));
        let (start, tip) = (centre.towards(left, radius), centre.towards(right, radius));
        self.arrow(&format!("M{start} C{left} {right} {tip}"), right, tip, is_lit);
        let half = half_size(lines);
        let label = centre - Point(0.0, radius + 0.8 * LOOP_HEIGHT + half.1);
        self.write(label, lines);
        self.taken.extend([
            Area(label, half),
            Area(centre - Point(0.0, radius + 14.0), Point(12.0, 14.0)),
        ]);
    }

    fn draw_link(
        &mut self,
        (from, to): (usize, usize),
        lines: &[String],
        is_two_way: bool,
        is_lit: bool,
    ) {
        let (a, b, half) = (self.taken[from].0, self.taken[to].0, half_size(lines));
        let along = (b - a) * (b - a).length().recip();
        let left = Point(along.1, -along.0);
        // The control point, the points along the curve, and the label, for a bend and a place on it.
        let shape = |(bend, place): (f64, f64)| {
            let control = (a + b) * 0.5 + left * bend;
            let (a, b) = (a.towards(control, self.radii[from]), b.towards(control, self.radii[to]));
            let at = move |t: f64| {
                a * ((1.0 - t) * (1.0 - t)) + control * (2.0 * t * (1.0 - t)) + b * (t * t)
            };
            let clearance = (left.0 * half.0).abs() + (left.1 * half.1).abs() + 2.0;
            let points = (2..19).map(move |step| Area(at(f64::from(step) / 20.0), Point(2.0, 2.0)));
            (control, points, Area(at(place) + left * clearance.copysign(bend), half))
        };
        let cost = |&(bend, place): &(f64, f64)| {
            let (_, points, label) = shape((bend, place));
            let obstacles = || {
                self.taken
                    .iter()
                    .enumerate()
                    .filter(|&(i, area)| i != from && i != to && area.1.0 > 2.0)
            };
            let crossed = points.map(|p| {
                obstacles().filter(|(_, area)| area.meets(Area(p.0, Point(6.0, 6.0)))).count()
            });
            let hidden = self
                .taken
                .iter()
                .filter(|area| area.meets(label))
                .map(|area| if area.1.0 > 2.0 { 4 } else { 1 });
            (crossed.sum::<usize>() + hidden.sum::<usize>()) as f64 * 60.0
                + bend.abs()
                + (place - 0.5).abs() * 60.0
        };
        let bends = [
            0.0, 35.0, -35.0, 70.0, -70.0, 110.0, -110.0, 160.0, -160.0, 220.0, -220.0, 300.0,
            -300.0,
        ];
        let bends = bends.into_iter().filter(|&bend| !is_two_way || bend > 0.0);
        let choices = bends.flat_map(|bend| [0.5, 0.35, 0.65].map(|place| (bend, place)));
        let best = choices.map(|choice| (cost(&choice), choice)).min_by(|a, b| a.0.total_cmp(&b.0));
        let (control, points, label) = shape(best.map_or((0.0, 0.5), |best| best.1));
        let (start, tip) =
            (a.towards(control, self.radii[from]), b.towards(control, self.radii[to]));
        self.arrow(&format!("M{start} Q{control} {tip}"), control, tip, is_lit);
        self.write(label.0, lines);
        self.taken.extend(points.chain([label]));
    }
}
