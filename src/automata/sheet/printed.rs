//! Machines as books print them: lines such as `δ(q, a) = {p, r}` and `F = {r}`, and no line that names the kind.

use super::text::{is_remark, items, lines};
use super::{Item, Rule, table};
use crate::automata::scan::Scan;
use crate::automata::signs;
use crate::input::{Diagnostic, Text};

const FUNCTIONS: [&str; 7] = ["δ", "𝛿", "∂", "Δ", "\\delta", "delta", "d"];
/// Each field with its names in words, and with the letters that may stand before `=`.
const FIELDS: [(&str, &[&str], &[&str]); 7] = [
    (
        "start",
        &["start", "initial", "start state", "initial state"],
        &["q0", "q₀", "q_0", "s", "s0", "I"],
    ),
    (
        "accept",
        &[
            "accept",
            "accepting",
            "final",
            "accept states",
            "accepting states",
            "final states",
            "final state",
        ],
        &["F", "q_accept"],
    ),
    ("reject", &["reject", "rejecting"], &["q_reject"]),
    ("alphabet", &["alphabet", "input alphabet"], &["Σ", "∑", "Sigma"]),
    ("states", &["states"], &["Q"]),
    ("stack", &["stack", "initial stack"], &["Z0", "Z₀", "Z_0"]),
    ("blank", &["blank"], &["B"]),
];
/// The symbols of the tape or the stack, which come into being as they are named.
const WORK_ALPHABETS: [&str; 4] = ["Γ", "Gamma", "tape alphabet", "stack alphabet"];

/// The field that a line gives under one of its usual names, and the text of its items. A field that says
/// nothing new has no key.
pub(super) fn field(line: &str) -> Option<(Option<&'static str>, &str)> {
    let end = line.find([':', '='])?;
    let (name, is_equation, rest) =
        (line[..end].trim(), line[end..].starts_with('='), &line[end + 1..]);
    if WORK_ALPHABETS.contains(&name) {
        return Some((None, rest));
    } else if rest.starts_with('>') || rest.contains("->") || rest.contains('→') {
        return None;
    }
    let is_it = |(_, words, letters): &&(_, &[&str], &[&str])| {
        words.iter().any(|word| word.eq_ignore_ascii_case(name))
            || is_equation && letters.contains(&name)
    };
    FIELDS.iter().find(is_it).map(|field| (Some(field.0), rest))
}

/// The arguments of `δ(q, a) = p`, and its value.
fn sides(line: &str) -> Option<(&str, &str)> {
    let mut rest = line.contains('(').then(|| line.trim_start())?;
    FUNCTIONS.iter().any(|name| rest.take(name));
    let inner = rest.trim_start().strip_prefix('(')?;
    inner.match_indices(')').find_map(|(end, _)| {
        let mut value = inner[end + 1..].trim_start();
        let has_sign = signs::ARROWS.iter().chain(&["=", "∋"]).any(|sign| value.take(sign));
        (has_sign && inner[..end].contains(',')).then_some((&inner[..end], value))
    })
}

/// The rules of a line such as `δ(q, a) = {(p, x), (r, y)}`; `None` if it is of another form.
pub(super) fn transition(text: &Text, line: &str) -> Option<Result<Vec<Rule>, Diagnostic>> {
    let (arguments, value) = sides(line)?;
    let remark = value.match_indices(" #").find(|&(at, _)| is_remark(&value[at..]));
    let value =
        remark.map_or(value, |(at, _)| &value[..at]).trim().trim_end_matches([',', ';', '.']);
    Some(items(text, arguments, true).and_then(|left| {
        let rights = targets(text, value)?;
        if left.is_empty() || rights.is_empty() {
            return Err(text
                .error_in(line, "this has no state on one side; `∅` says that there is no move"));
        }
        Ok(rights.into_iter().map(|right| Rule { left: left.clone(), right }).collect())
    }))
}

/// The right sides that a value of the transition function stands for.
pub(super) fn targets(text: &Text, value: &str) -> Result<Vec<Vec<Item>>, Diagnostic> {
    let within = value.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).map(str::trim);
    let Some(mut rest) =
        within.unwrap_or(value).strip_prefix('(').and_then(|rest| rest.strip_suffix(')'))
    else {
        let list =
            if within.is_some() { vec![Item::at(text, value)] } else { items(text, value, true)? };
        let is_tuple = list.len() > 1 && list.last().is_some_and(is_move) || value.contains('/');
        return Ok(if is_tuple {
            vec![list]
        } else {
            list.into_iter().map(|state| vec![state]).collect()
        });
    };
    let mut tuples = Vec::new();
    loop {
        // A bracket may be a symbol, so only `), (` parts two tuples.
        let next = rest.match_indices(')').find_map(|(end, _)| {
            let after =
                rest[end + 1..].trim_start().strip_prefix(',')?.trim_start().strip_prefix('(')?;
            after.starts_with(char::is_alphanumeric).then_some((&rest[..end], after))
        });
        let tuple = items(text, next.map_or(rest, |next| next.0), true)?;
        if tuple.is_empty() {
            return Err(text.error_in(value, "a tuple starts with a state"));
        }
        tuples.push(tuple);
        let Some((_, after)) = next else { return Ok(tuples) };
        rest = after;
    }
}

fn is_move(item: &Item) -> bool {
    ["L", "R", "S", "N", "←", "→"].iter().any(|sign| item.is(sign))
}

/// Whether it has the `p/x` or the `a/x` of a Mealy machine, or the pair `(p, x)`.
fn has_output(rule: &Rule) -> bool {
    let mut items = rule.left[1..].iter().chain(&rule.right);
    items.any(|item| item.text.contains('/'))
        || rule.right.len() == 2 && rule.right[1].text.chars().count() == 1
}

/// The kind that rules of this shape belong to.
pub(super) fn kind_of(rules: &[Rule], has_no_acceptance: bool) -> &'static str {
    let mut moves = rules.iter().filter(|rule| !rule.right[0].is_empty_set());
    let Some(Rule { left, right }) = moves.clone().max_by_key(|rule| rule.right.len()) else {
        return "nfa";
    };
    match (left.len(), right.len()) {
        (2, 2) if moves.clone().all(|rule| rule.right.last().is_some_and(is_move)) => "two-way",
        (left, 3..)
            if right.len() == 2 * left - 1
                && moves.all(|rule| rule.right.last().is_some_and(is_move)) =>
        {
            "tm"
        }
        (3.., 2..) => "pda",
        _ if rules.iter().any(|rule| rule.left.len() == 1) => "moore",
        _ if has_no_acceptance && rules.iter().all(has_output) => "mealy",
        _ => "nfa",
    }
}

/// Whether a text that names no kind is a machine: by its δ lines, its table, or its fields and rules.
pub(in crate::automata) fn is_machine(text: &Text) -> bool {
    let mut others = lines(text).filter(|line| field(line).is_none());
    let has_fields = others.clone().count() < lines(text).count();
    let Some(first) = others.next() else { return false };
    let before_arrow =
        signs::ARROWS.iter().find_map(|arrow| first.split_once(arrow)).map(|sides| sides.0);
    match before_arrow {
        _ if sides(first).is_some() => true,
        _ if first.contains([':', '='])
            || first.starts_with(['%', '/', ';'])
            || first.starts_with("(*") =>
        {
            false
        }
        Some(left) => {
            has_fields
                && !left.contains('|')
                && left.split([' ', ',']).filter(|word| !word.is_empty()).count() > 1
        }
        None => others.any(table::has_mark),
    }
}
