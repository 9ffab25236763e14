//! Busy-beaver text, such as `1RB1LB_1LA1RZ`: a group for each state, and in it for each symbol what
//! to write, the move and the next state. A state without a group halts; `---` is short for `1RZ`.

use super::{Action, Machine, Rule, shift_named};
use crate::automata::Symbol;
use crate::input::{Diagnostic, Text};

impl Machine {
    /// `None` if the line does not start like such a text.
    pub(in crate::automata) fn from_beaver(
        text: &Text,
        line: &str,
    ) -> Option<Result<Self, Diagnostic>> {
        let line = line.trim_end();
        let starts_well = matches!(
            line.as_bytes(),
            [b'0'..=b'9', b'L' | b'R' | b'l' | b'r', _, ..] | [b'-', b'-', b'-', ..]
        );
        (starts_well && line.is_ascii()).then(|| Self::read_beaver(text, line))
    }

    fn read_beaver(text: &Text, line: &str) -> Result<Self, Diagnostic> {
        let (groups, mut machine): (Vec<_>, _) =
            (line.split('_').collect(), Self::new(Symbol::Char('0'), 1));
        let symbols = groups[0].len() / 3;
        if groups.len() > 25 || symbols > 10 {
            return Err(text.error_in(line, "this notation holds 25 states and 10 symbols"));
        }
        machine.symbols.extend(('1'..='9').take(symbols.max(2) - 1).map(Symbol::Char));
        machine.names.extend(('A'..='Z').take(groups.len()).chain(['Z']).map(String::from));
        machine.accepts_by_halting = true;
        let cell = |digit: usize| (digit + usize::from(digit > 0)) as u16;
        for (from, group) in (0..).zip(&groups) {
            if group.len() != 3 * symbols.max(1) {
                return Err(text.error_in(
                    group,
                    "each state has three characters for each symbol, as in `1RB0LA`",
                ));
            }
            for read in 0..symbols {
                let place = &group[3 * read..3 * read + 3];
                let entry = if place == "---" { "1RZ".to_owned() } else { place.to_uppercase() };
                let write = entry[..1].parse().ok().filter(|&digit| digit < symbols.max(2));
                let (Some(write), Some(shift), next @ b'A'..=b'Z') =
                    (write, shift_named(&entry[1..2]), entry.as_bytes()[2])
                else {
                    return Err(text.error_in(
                        place,
                        format!("expected a digit below {symbols}, `L` or `R`, and a letter"),
                    ));
                };
                let to = u32::from(next - b'A').min(groups.len() as u32);
                machine.rules.insert(Rule {
                    from,
                    to,
                    actions: vec![Action { read: cell(read), write: cell(write), shift }],
                });
            }
        }
        Ok(machine)
    }
}
