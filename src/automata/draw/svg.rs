//! Draws a diagram as SVG: in layers, or where its file has put the states. There each edge takes the least bend
//! that keeps it, and its label, clear of the states and of the labels before it.

use std::fmt::Write;

use super::geometry::{Area, Point};
use super::layout::{self, Route, Shape};
use super::{Diagram, HIGHLIGHT};
use crate::util::markup::escape_xml;

pub(in crate::automata) const CHAR_WIDTH: f64 = 7.8;
const LINE_HEIGHT: f64 = 15.0;
const LOOP_HEIGHT: f64 = 34.0;
/// Longer names and labels are cut short.
const MAX_CHARS: usize = 32;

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
        let half_name = |state: usize| half_size(&[self.caption(state)]).0;
        let radius = |state: usize| {
            if self.is_junction(state) { 4.0 } else { (half_name(state) + 7.0).max(18.0) }
        };
        let radii: Vec<_> = (0..self.state_count()).map(radius).collect();
        let (centres, routes) = self
            .given_centres(&radii)
            .map_or_else(|| self.layers(&radii), |centres| (centres, Vec::new()));
        let mut canvas = self.place_states(&centres, radii);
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
        for ((edge, lines), route) in links.iter().zip(&routes) {
            canvas.draw_route(
                route,
                canvas.radii[edge.0],
                canvas.radii[edge.1],
                lines,
                self.is_on_path(**edge),
            );
        }
        for (&edge, lines) in links.into_iter().skip(routes.len()) {
            let is_two_way = self.edges.contains_key(&(edge.1, edge.0));
            canvas.draw_link(edge, lines, is_two_way, self.is_on_path(edge));
        }
        if let Some(name) = &self.hidden {
            let bottom =
                canvas.taken.iter().map(|area| area.0.1 + area.1.1).fold(f64::MIN, f64::max);
            let left = canvas.taken.iter().map(|area| area.0.0 - area.1.0).fold(f64::MAX, f64::min);
            let note = [format!("dead state {name:.12} not shown")];
            let area = Area(Point(left, bottom + LINE_HEIGHT) + half_size(&note), half_size(&note));
            canvas.write(area.0, &note);
            canvas.taken.push(area);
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

    /// Those of its file, spread until neighbours have room for a label between them. A state that the file lacks,
    /// as one within a label of several symbols, lies among its neighbours.
    fn given_centres(&self, radii: &[f64]) -> Option<Vec<Point>> {
        const ROOM: f64 = 56.0;
        const MAX_SPREAD: f64 = 4.0;
        let given: Vec<_> =
            self.names.iter().map(|name| self.positions.get(name).copied()).collect();
        given.iter().flatten().nth(1)?;
        let mut centres: Vec<_> = given.iter().map(|centre| centre.unwrap_or_default()).collect();
        for state in (0..20).flat_map(|_| 0..given.len()).filter(|&state| given[state].is_none()) {
            let others = self
                .edges
                .keys()
                .filter(|edge| (edge.0 == state) != (edge.1 == state))
                .map(|edge| centres[edge.0 + edge.1 - state]);
            let (sum, count) = others
                .fold((Point::default(), 0.0), |(sum, count), centre| (sum + centre, count + 1.0));
            centres[state] = sum * f64::max(count, 1.0).recip() + Point(0.0, ROOM / 2.0);
        }
        let pairs = (0..centres.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let spread = pairs
            .map(|(a, b)| (radii[a] + radii[b] + ROOM) / (centres[a] - centres[b]).length())
            .fold(1.0, f64::max);
        // States that lie on top of each other were not placed by anyone.
        (spread <= MAX_SPREAD).then(|| centres.into_iter().map(|centre| centre * spread).collect())
    }

    /// The centres of the states, and a route for each edge that is no loop.
    fn layers(&self, radii: &[f64]) -> (Vec<Point>, Vec<Route>) {
        let shape = |(state, &radius): (usize, &f64)| match self
            .edges
            .get(&(state, state))
            .map(|lines| half_size(lines))
        {
            Some(half) => Shape {
                half_width: radius.max(half.0),
                above: radius + 0.8 * LOOP_HEIGHT + 2.0 * half.1,
                below: radius,
            },
            None => Shape { half_width: radius, above: radius, below: radius },
        };
        let links = self
            .edges
            .iter()
            .filter(|(edge, _)| edge.0 != edge.1)
            .map(|(&edge, lines)| (edge, half_size(lines)));
        layout::arrange(
            &radii.iter().enumerate().map(shape).collect::<Vec<_>>(),
            &links.collect::<Vec<_>>(),
            &self.starts,
        )
    }

    fn place_states(&self, centres: &[Point], radii: Vec<f64>) -> Canvas {
        let taken = centres
            .iter()
            .zip(&radii)
            .map(|(&centre, &radius)| Area(centre, Point(radius, radius)))
            .collect();
        let mut canvas = Canvas { shapes: String::new(), texts: String::new(), taken, radii };
        for (state, &Point(x, y)) in centres.iter().enumerate() {
            let (radius, stroke) = (canvas.radii[state], stroke(self.path.contains(&state)));
            let fill = if self.is_junction(state) { "black" } else { "none" };
            for radius in [radius, radius - 4.0]
                .into_iter()
                .take(1 + usize::from(self.accepting.contains(&state)))
            {
                _ = writeln!(
                    canvas.shapes,
                    "<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"{radius:.0}\" fill=\"{fill}\" {stroke}/>"
                );
            }
            if !self.is_junction(state) {
                canvas.write(Point(x, y), &[self.caption(state)]);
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

    /// A smooth curve through the points of a route, from the rim of one state to that of the other.
    fn draw_route(
        &mut self,
        route: &Route,
        from_radius: f64,
        to_radius: f64,
        lines: &[String],
        is_lit: bool,
    ) {
        let (mut points, last) = (route.points.clone(), route.points.len() - 1);
        let directions: Vec<_> = (0..=last).map(|index| route.direction(index)).collect();
        points[0] = points[0] + directions[0] * from_radius;
        points[last] = points[last] - directions[last] * to_radius;
        let mut path = format!("M{}", points[0]);
        for index in 0..last {
            let span = points[index + 1] - points[index];
            let reach = |direction: Point| {
                direction * (0.4 * if direction.0 == 0.0 { span.1.abs() } else { span.0.abs() })
            };
            _ = write!(
                path,
                " C{} {} {}",
                points[index] + reach(directions[index]),
                points[index + 1] - reach(directions[index + 1]),
                points[index + 1]
            );
        }
        self.arrow(&path, points[last] - directions[last] * 10.0, points[last], is_lit);
        self.write(route.label, lines);
        self.taken.extend(
            points
                .into_iter()
                .map(|point| Area(point, Point(2.0, 2.0)))
                .chain([Area(route.label, half_size(lines))]),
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
