//! What print adds to a list of rules: braces around it, numbers before the rules, several on a line, and
//! commas and a full stop after them.

use crate::automata::scan::Scan;
use crate::automata::signs;
use crate::input::{Diagnostic, Text};

/// The inside of `P = { S -> a, ... }`; any other text as it is.
pub(super) fn unbraced(body: &str) -> &str {
    let mut rest = body.trim();
    if !rest.take_while(|c| c.is_ascii_uppercase()).is_empty() {
        rest = rest.trim_start().strip_prefix(['=', ':']).unwrap_or("").trim_start();
    }
    let inner =
        rest.strip_prefix('{').and_then(|rest| rest.trim_end_matches('.').strip_suffix('}'));
    let has_rule = |inner: &&str| {
        super::first_arrow(inner).is_some_and(|arrow| signs::ARROWS.contains(&arrow))
    };
    inner.filter(has_rule).unwrap_or(body)
}

/// A line without its `1.`, `1)` or `(1)`.
pub(super) fn unnumbered(line: &str) -> &str {
    let mut rest = line.strip_prefix('(').unwrap_or(line);
    let is_numbered =
        !rest.take_while(|c| c.is_ascii_digit()).is_empty() && (rest.take(".") || rest.take(")"));
    if is_numbered && rest.starts_with([' ', '\t']) { rest.trim_start() } else { line }
}

/// The rules of a line, which commas, semicolons or wide gaps set apart. If there are several, they lose their punctuation.
pub(super) fn rules_of<'a>(line: &'a str, arrow: &str) -> Vec<&'a str> {
    let bare = |rule: &'a str, signs: &[char]| rule.strip_suffix(signs).unwrap_or(rule).trim();
    let (mut rules, mut start, mut after_arrow) = (Vec::new(), 0, None);
    for (at, _) in line.match_indices(arrow) {
        if let Some(from) = after_arrow.replace(at + arrow.len()) {
            let between = line[from..at].trim_end();
            let sign = between.rfind([',', ';']).map(|sign| sign + 1);
            let end = sign.or_else(|| between.rfind("  ")).or_else(|| between.rfind('\t'));
            let is_left_side =
                |&end: &usize| !between[end..].is_empty() && !between[end..].contains(['|', '"']);
            if let Some(end) = end.filter(is_left_side) {
                rules.push(bare(&line[start..from + end], &[',', ';']));
                start = from + end;
            }
        }
    }
    rules.push(bare(&line[start..], if rules.is_empty() { &[] } else { &[',', ';', '.'] }));
    rules
}

/// Takes the punctuation off the ends of the rules, where it cannot well be a terminal.
pub(super) fn strip_punctuation(text: &Text, lines: &mut [&str], warnings: &mut Vec<Diagnostic>) {
    strip_list_signs(text, lines, warnings);
    for line in lines.iter_mut() {
        let bare = line
            .strip_suffix([',', ';', '.'])
            .filter(|bare| bare.trim_end().ends_with(['ε', 'ϵ', 'λ']));
        *line = bare.unwrap_or(line);
    }
    if let [others @ .., last] = &lines[..]
        && last.find('.').is_some_and(|stop| stop + 1 == last.len())
        && !others.is_empty()
        && !others.iter().any(|line| line.contains('.'))
    {
        warnings.push(
            text.error_in(
                &last[last.len() - 1..],
                "the `.` at the end of a rule is taken for a terminal",
            )
            .into_warning(),
        );
    }
}

/// Those that end every rule.
fn strip_list_signs(text: &Text, lines: &mut [&str], warnings: &mut Vec<Diagnostic>) {
    let is_continued =
        |index: usize| lines.get(index + 1).is_some_and(|next| next.starts_with('|'));
    let ends: Vec<_> = (0..lines.len()).filter(|&index| !is_continued(index)).collect();
    let Some((&last, others)) = ends.split_last() else { return };
    let sign_of = |index: usize| lines[index].chars().next_back().filter(|&c| ",;.".contains(c));
    let Some(sign) = sign_of(ends[0]) else { return };
    let closes_list = sign_of(last).map_or(sign == ',', |own| own == sign || own == '.');
    if !closes_list || others.iter().any(|&index| sign_of(index) != Some(sign)) {
        return;
    }
    let marked: Vec<_> = ends.iter().copied().filter(|&index| sign_of(index).is_some()).collect();
    let bare = |index: usize| &lines[index][..lines[index].len() - 1];
    let is_attached = marked.iter().all(|&index| !bare(index).ends_with(' '));
    let follows_empty_word =
        marked.iter().any(|&index| bare(index).trim_end().ends_with(['ε', 'ϵ', 'λ']));
    let is_sure = follows_empty_word
        || !others.is_empty()
            && (sign == ',' && is_attached || sign != '.' && sign_of(last) == Some('.'));
    let is_stripped = is_sure || is_attached && !others.is_empty();
    let is_elsewhere = lines.iter().any(|line| line.trim_end_matches(sign).contains(sign));
    if !is_sure && (is_stripped || !is_elsewhere) {
        let message = if is_stripped {
            format!(
                "the `{sign}` after each rule is taken for punctuation; a terminal would be in quotes"
            )
        } else {
            format!("the `{sign}` at the end of a rule is taken for a terminal")
        };
        warnings
            .push(text.error_in(&lines[ends[0]][bare(ends[0]).len()..], message).into_warning());
    }
    for index in marked.into_iter().filter(|_| is_stripped) {
        lines[index] = &lines[index][..lines[index].len() - 1];
    }
}
