//! The format of TSPLIB (Reinelt, 1991): lines `KEY: value`, and then sections of numbers.

use super::{MAX_CITIES, Salesman};
use crate::input::{Diagnostic, Source, Text};
use crate::util::counted;

type Point = [f64; 2];
type Metric = fn(Point, Point) -> f64;
/// Whether a table has the entry of a row and a column.
type Shape = fn(usize, usize) -> bool;

/// The library's distances on the globe are defined with just these.
#[expect(clippy::approx_constant, reason = "the format prescribes the digits")]
const PI: f64 = 3.141_592;
const EARTH_RADIUS: f64 = 6378.388;

const METRICS: [(&str, Metric); 5] = [
    ("EUC_2D", |a, b| straight(a, b).round()),
    ("CEIL_2D", |a, b| straight(a, b).ceil()),
    ("MAN_2D", |a, b| ((a[0] - b[0]).abs() + (a[1] - b[1]).abs()).round()),
    ("ATT", |a, b| (((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)) / 10.0).sqrt().ceil()),
    ("GEO", on_globe),
];
/// A triangle by columns is the other triangle by rows.
const SHAPES: [(&[&str], Shape); 5] = [
    (&["FULL_MATRIX"], |_, _| true),
    (&["UPPER_ROW", "LOWER_COL"], |row, column| row < column),
    (&["LOWER_ROW", "UPPER_COL"], |row, column| row > column),
    (&["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], |row, column| row <= column),
    (&["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], |row, column| row >= column),
];
const KEYS: [&str; 8] = [
    "NAME",
    "COMMENT",
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
];
const SECTIONS: [&str; 3] = ["NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"];

fn straight(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// A coordinate is degrees, with the minutes after the point.
fn on_globe(a: Point, b: Point) -> f64 {
    let radians = |own: f64| PI * (own.trunc() + own.fract() * 5.0 / 3.0) / 180.0;
    let [[north, east], [other_north, other_east]] = [a, b].map(|point| point.map(radians));
    let across = (east - other_east).cos();
    let cosine = ((1.0 + across) * (north - other_north).cos()
        - (1.0 - across) * (north + other_north).cos())
        / 2.0;
    (EARTH_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}

/// Each key or section, with its words.
struct Entries<'a> {
    text: &'a Text,
    entries: Vec<(&'a str, Vec<&'a str>)>,
}

impl<'a> Entries<'a> {
    fn read(text: &'a Text) -> Result<Self, Diagnostic> {
        let (mut entries, mut is_in_section) = (Vec::<(&str, Vec<_>)>::new(), false);
        for line in text
            .content
            .lines()
            .map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\x1A'))
        {
            let mut words = line.split([':', ' ', '\t']).filter(|word| !word.is_empty());
            let Some(first) = words.next() else { continue };
            let is_among =
                |names: &[&str]| names.iter().any(|name| first.eq_ignore_ascii_case(name));
            match entries.last_mut() {
                Some((_, numbers)) if is_in_section && !first.starts_with(char::is_alphabetic) => {
                    numbers.extend(line.split_whitespace());
                }
                _ if is_among(&["EOF"]) => break,
                _ if is_among(&KEYS) || is_among(&SECTIONS) => {
                    if !is_among(&["COMMENT"])
                        && entries.iter().any(|entry| entry.0.eq_ignore_ascii_case(first))
                    {
                        return Err(text.error_in(first, "this is given twice"));
                    }
                    is_in_section = is_among(&SECTIONS);
                    entries.push((first, words.collect()));
                }
                _ => return Err(text.error_in(
                    first,
                    format!(
                        "`{first:.40}` is not among the keys and sections of TSPLIB that are read"
                    ),
                )),
            }
        }
        Ok(Self { text, entries })
    }

    fn get(&self, key: &str) -> Result<(&'a str, &[&'a str]), Diagnostic> {
        let entry = self.entries.iter().find(|entry| entry.0.eq_ignore_ascii_case(key));
        entry
            .map(|entry| (entry.0, &entry.1[..]))
            .ok_or_else(|| Diagnostic::about_file(&self.text.name, format!("it has no `{key}`")))
    }

    fn value(&self, key: &str) -> Result<&'a str, Diagnostic> {
        self.get(key).and_then(|(key, words)| {
            words.first().copied().ok_or_else(|| self.text.error_in(key, "this has no value"))
        })
    }

    fn numbers(&self, section: &str, count: usize) -> Result<Vec<(f64, &'a str)>, Diagnostic> {
        let (key, words) = self.get(section)?;
        if words.len() != count {
            return Err(self.text.error_in(
                key,
                format!(
                    "this has {}, but the dimension calls for {count}",
                    counted(words.len(), "number")
                ),
            ));
        }
        let number = |&word: &&'a str| {
            let value = word.parse().ok().filter(|value: &f64| value.is_finite());
            value
                .map(|value| (value, word))
                .ok_or_else(|| self.text.error_in(word, "expected a number"))
        };
        words.iter().map(number).collect()
    }

    fn distance(&self, value: f64, place: &str) -> Result<u32, Diagnostic> {
        let is_fit = value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value);
        is_fit.then_some(value as u32).ok_or_else(|| {
            self.text
                .error_in(place, format!("a distance is a whole number from 0 to {}", u32::MAX))
        })
    }

    fn table(&self, cities: usize) -> Result<Vec<Vec<u32>>, Diagnostic> {
        let name = self.value("EDGE_WEIGHT_FORMAT")?;
        let shape =
            SHAPES.iter().find(|shape| shape.0.iter().any(|own| name.eq_ignore_ascii_case(own)));
        let has = shape
            .ok_or_else(|| {
                self.text.error_in(name, "expected FULL_MATRIX, or a triangle such as UPPER_ROW")
            })?
            .1;
        let places: Vec<_> = (0..cities * cities)
            .map(|at| (at / cities, at % cities))
            .filter(|&(row, column)| has(row, column))
            .collect();
        let mut distances = vec![vec![0; cities]; cities];
        for (&(row, column), (value, word)) in places
            .iter()
            .zip(self.numbers(SECTIONS[1], places.len())?)
            .filter(|(at, _)| at.0 != at.1)
        {
            distances[row][column] = self.distance(value, word)?;
            if !has(column, row) {
                distances[column][row] = distances[row][column];
            }
        }
        Ok(distances)
    }

    fn measured(&self, cities: usize, metric: Metric) -> Result<Vec<Vec<u32>>, Diagnostic> {
        let mut points = vec![None; cities];
        for line in self.numbers(SECTIONS[0], 3 * cities)?.chunks(3) {
            let word = line[0].1;
            let slot = word
                .parse()
                .ok()
                .and_then(|number: usize| points.get_mut(number.checked_sub(1)?))
                .filter(|slot| slot.is_none());
            *slot.ok_or_else(|| {
                self.text.error_in(word, format!("expected a new city, from 1 to {cities}"))
            })? = Some(([line[1].0, line[2].0], word));
        }
        let all = || points.iter().flatten();
        all()
            .map(|&(from, word)| {
                all().map(|&(to, _)| self.distance(metric(from, to), word)).collect()
            })
            .collect()
    }
}

impl Salesman {
    /// Reads a TSPLIB file of the type `TSP` or `ATSP`, with a table of distances or with coordinates.
    ///
    /// # Errors
    /// If it is malformed or of another type, or has under 2 or over 500 cities.
    pub fn read(source: Source<'_>) -> Result<Self, Diagnostic> {
        let text = &source.read_text()?;
        let entries = Entries::read(text)?;
        if let Some(kind) = entries
            .value("TYPE")
            .ok()
            .filter(|kind| !["TSP", "ATSP"].iter().any(|own| kind.eq_ignore_ascii_case(own)))
        {
            return Err(text.error_in(kind, "only the types TSP and ATSP are read"));
        }
        let (dimension, kind) = (entries.value("DIMENSION")?, entries.value("EDGE_WEIGHT_TYPE")?);
        let cities = dimension.parse().ok().filter(|cities| (2..=MAX_CITIES).contains(cities));
        let cities = cities.ok_or_else(|| {
            text.error_in(dimension, format!("expected from 2 to {MAX_CITIES} cities"))
        })?;
        match METRICS.iter().find(|metric| kind.eq_ignore_ascii_case(metric.0)) {
            Some(&(_, metric)) => entries.measured(cities, metric).map(Self::new),
            None if kind.eq_ignore_ascii_case("EXPLICIT") => entries.table(cities).map(Self::new),
            None => Err(text.error_in(
                kind,
                format!(
                    "the types that are read are EXPLICIT, {}",
                    METRICS.map(|own| own.0).join(", ")
                ),
            )),
        }
    }
}
