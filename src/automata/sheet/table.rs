//! Transition tables: a row of symbols, and then a row for each state. An arrow marks a start, and a star an
//! accepting state. Cells are set apart by spaces, or by bars, tabs, semicolons or commas throughout.

use super::text::items;
use super::{Item, Rule, Sheet, printed};
use crate::automata::scan::Scan;
use crate::input::{Diagnostic, Text};
use crate::util::counted;

/// Each with whether it marks a start, and an accepting state.
const MARKS: [(&str, [bool; 2]); 11] = [
    ("<->", [true, true]),
    ("↔", [true, true]),
    ("-->", [true, false]),
    ("->", [true, false]),
    ("→", [true, false]),
    ("⟶", [true, false]),
    (">", [true, false]),
    ("*", [false, true]),
    ("∗", [false, true]),
    ("<-", [false, true]),
    ("←", [false, true]),
];
const SEPARATORS: [char; 5] = ['|', '│', '\t', ';', ','];
const NO_MOVE: [&str; 4] = ["", "-", "–", "—"];

fn take_marks(rest: &mut &str) -> [bool; 2] {
    let mut marks = [false; 2];
    loop {
        *rest = rest.trim_start();
        let Some((_, [is_start, accepts])) = MARKS.iter().find(|mark| rest.take(mark.0)) else {
            return marks;
        };
        marks = [marks[0] | is_start, marks[1] | accepts];
    }
}

pub(super) fn has_mark(row: &str) -> bool {
    take_marks(&mut row.trim_start_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(&c)))
        != [false; 2]
}

/// Cuts a row where `is_separator` holds outside brackets and quotes.
fn cells(row: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let (mut cells, mut start, mut closer) = (Vec::new(), 0, None);
    for (at, c) in row.char_indices() {
        let after = &row[at + c.len_utf8()..];
        if closer.is_some() {
            closer.take_if(|closer| *closer == c);
        } else if is_separator(c) {
            cells.push(&row[start..at]);
            start = at + c.len_utf8();
        } else if c == '"'
            || after
                .starts_with(|next: char| next.is_alphanumeric() || c == '{' && "( ".contains(next))
        {
            let pair = [('{', '}'), ('(', ')'), ('[', ']'), ('"', '"')]
                .into_iter()
                .find(|pair| pair.0 == c);
            closer = pair.map(|pair| pair.1).filter(|&closer| after.contains(closer));
        }
    }
    cells.push(&row[start..]);
    cells.into_iter().map(|cell| unwrapped(cell.trim(), '"', '"')).collect()
}

fn unwrapped(cell: &str, open: char, close: char) -> &str {
    let inner = cell.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
    inner.filter(|inner| inner.contains(',') && inner.len() > 1).unwrap_or(cell)
}

/// A row's marks, and its cells from the state on.
fn row_of(mut row: &str, separator: Option<char>) -> ([bool; 2], Vec<&str>) {
    let is_filler = |c: char| c.is_whitespace() || Some(c) == separator;
    row = row.trim_start_matches(is_filler);
    let marks = take_marks(&mut row);
    (marks, split(row.trim_start_matches(is_filler), separator))
}

fn split(row: &str, separator: Option<char>) -> Vec<&str> {
    match separator {
        Some(bar @ ('|' | '│')) => {
            cells(row.trim().strip_suffix(bar).unwrap_or(row), |c| c == bar)
        }
        Some(separator) => cells(row, |c| c == separator),
        None => cells(row, |c| c.is_whitespace() || c == '|')
            .into_iter()
            .filter(|cell| !cell.is_empty())
            .collect(),
    }
}

impl Sheet {
    pub(super) fn read_table(
        &mut self,
        text: &Text,
        rows: &[&str],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let is_ruling = |row: &&str| row.chars().all(|c| " \t|:+-=_─┼│,;".contains(c));
        let rows: Vec<_> = rows.iter().copied().filter(|row| !is_ruling(row)).collect();
        let Some((&heading, rows)) = rows.split_first() else { return Ok(()) };
        let Some(first) = rows.first() else {
            let message = "expected a field such as `start: q0`, or a rule such as `q0 a -> q1`";
            return Err(
                text.error_in(heading.split_whitespace().next().unwrap_or(heading), message)
            );
        };
        // The heading may have a corner over the states and their marks.
        let symbols_by = |separator: Option<char>| {
            let (mut symbols, width) =
                (split(heading, separator), row_of(first, separator).1.len().checked_sub(1)?);
            let corner = symbols.len().checked_sub(width).filter(|_| width > 0)?;
            let has_corner = symbols.drain(..corner).filter(|cell| !cell.is_empty()).count() <= 1;
            (has_corner && symbols.iter().all(|cell| !cell.is_empty()))
                .then_some((separator, symbols))
        };
        let is_even = |(separator, symbols): &(_, Vec<_>)| {
            rows.iter().all(|row| row_of(row, *separator).1.len() == 1 + symbols.len())
        };
        let separators =
            SEPARATORS.into_iter().filter(|&c| heading.contains(c)).map(Some).chain([None]);
        let mut readings: Vec<_> = separators.filter_map(symbols_by).collect();
        // Where a bar only parts the states from the rest, spaces part the cells.
        readings.sort_by_key(|reading| (!is_even(reading), std::cmp::Reverse(reading.1.len())));
        let Some((separator, symbols)) = readings.into_iter().next() else {
            return Err(text.error_in(
                heading,
                "this is no field or rule, and as a table's heading it does not fit the next row",
            ));
        };
        let mut states = Vec::new();
        for row in rows {
            let (mut marks, cells) = row_of(row, separator);
            if cells.len() != 1 + symbols.len() || cells[0].is_empty() {
                let message = format!(
                    "expected a state and {}; `-` says that there is no move",
                    counted(symbols.len(), "cell")
                );
                return Err(text.error_in(row, message));
            }
            let name = cells[0].strip_suffix('*').inspect(|_| marks[1] = true).unwrap_or(cells[0]);
            let state = Item::at(text, name);
            for (key, _) in ["start", "accept"].into_iter().zip(marks).filter(|mark| mark.1) {
                self.set(key, [state.clone()]);
            }
            for (symbol, cell) in
                symbols.iter().zip(&cells[1..]).filter(|(_, cell)| !NO_MOVE.contains(cell))
            {
                let left = [vec![state.clone()], label(text, symbol)?].concat();
                let rights = printed::targets(text, cell)?.into_iter();
                self.rules.extend(rights.map(|right| Rule { left: left.clone(), right }));
            }
            states.push(state);
        }
        if !self.has("start") {
            warnings.push(
                states[0].warning(text, "no row has an arrow, so the first is taken for the start"),
            );
            self.set("start", [states[0].clone()]);
        }
        let names: std::collections::BTreeSet<_> =
            states.iter().chain(self.field("accept")).map(|state| &state.text).collect();
        let is_stray = |state: &&Item| {
            !state.is_class()
                && !state.is_empty_set()
                && !state.text.contains('/')
                && !names.contains(&state.text)
        };
        let stray = self
            .rules
            .iter()
            .filter(|rule| rule.left.len() > 1 && rule.right.len() == 1)
            .map(|rule| &rule.right[0])
            .find(is_stray);
        warnings
            .extend(stray.map(|state| {
                state.warning(text, format!("the state `{}` has no row", state.text))
            }));
        Ok(())
    }
}

/// The items that a column's heading puts after the state.
fn label(text: &Text, heading: &str) -> Result<Vec<Item>, Diagnostic> {
    if ["output", "out"].iter().any(|name| name.eq_ignore_ascii_case(heading)) {
        return Ok(Vec::new());
    } else if heading.chars().count() == 1 {
        return Ok(vec![Item::at(text, heading)]);
    }
    items(text, unwrapped(heading, '(', ')'), true)
}
