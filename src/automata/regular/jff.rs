//! Finite automata as JFLAP saves them.

use super::{Nfa, State};
use crate::automata::jflap::{self, Element, States, Writer};
use crate::automata::{Class, Symbol};
use crate::input::Diagnostic;

const MAX_LISTED: u32 = 1000;

/// JFLAP 7 takes any label with a `[` for the range from the next character to the third, whatever else it has.
fn range(label: &str) -> Option<(char, char)> {
    let mut after = label.split_once('[')?.1.chars();
    after.next().zip(after.nth(1))
}

/// What to say of a label that may not be read as its author meant.
fn doubt(label: &str) -> Option<String> {
    match range(label) {
        Some((low, high)) if label == format!("[{low}-{high}]") => None,
        Some((low, high)) => {
            Some(format!("as in JFLAP, `{label}` reads one character from `{low}` to `{high}`"))
        }
        None if label.contains('[') => {
            Some(format!("JFLAP cannot run the label `{label}`; here it reads just that"))
        }
        None if label.len() > 1 && label.contains(['+', '*', '|']) => {
            Some(format!("as in JFLAP, `{label}` reads those characters in a row, and is no regex"))
        }
        None => jflap::doubt(label),
    }
}

impl Nfa {
    /// A label is a string to read, as in JFLAP, unless `splits_commas` makes `a,b` a choice.
    pub(in crate::automata) fn from_jflap(
        automaton: Element<'_>,
        splits_commas: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let part = |name| automaton.child(name).into_iter();
        let states = States::of(automaton.child("state_set").unwrap_or(automaton))?;
        let listed = |name| {
            part(name)
                .flat_map(|set| set.children("state"))
                .map(|s| states.named_by(s))
                .collect::<Result<Vec<_>, _>>()
        };
        let mut nfa = Self {
            starts: [states.marked("initial"), listed("start_state")?].concat(),
            ..Self::new()
        };
        states.names().into_iter().for_each(|name| _ = nfa.state(name));
        nfa.accept([states.marked("final"), listed("final_states")?].concat());
        if nfa.starts.is_empty() {
            warnings.push(
                automaton.error("no state is initial, so nothing is accepted").into_warning(),
            );
        }
        let mut has_warned = splits_commas;
        for transition in automaton
            .children("transition")
            .chain(part("transition_set").flat_map(|set| set.children("fsa_trans")))
        {
            let (from, to) = (states.end(transition, "from")?, states.end(transition, "to")?);
            let label =
                transition.child("read").or(transition.child("input")).map_or("", Element::content);
            let has_choice = label.len() > 1 && label.contains(',');
            if has_choice && !std::mem::replace(&mut has_warned, true) {
                let message = format!(
                    "as in JFLAP, `{label}` reads all those characters in a row; --split-commas makes it a choice"
                );
                warnings.push(transition.error(message).into_warning());
            }
            let is_split = has_choice && splits_commas;
            if let Some(message) = doubt(label).filter(|_| !is_split)
                && !warnings.iter().any(|warning| warning.message() == message)
            {
                warnings.push(transition.error(message).into_warning());
            }
            if is_split {
                label.split(',').for_each(|choice| nfa.spell(from, choice.trim(), to));
            } else {
                nfa.spell(from, label, to);
            }
        }
        Ok(nfa)
    }

    fn spell(&mut self, from: State, label: &str, to: State) {
        let characters = || label.chars().map(|c| Class::range(c, c)).collect();
        let classes =
            range(label).map_or_else(characters, |(low, high)| vec![Class::range(low, high)]);
        self.link_through(from, classes, to);
    }

    pub(in crate::automata) fn to_jflap(&self) -> Result<String, String> {
        let is_fit = |class: &Class| {
            class.is_textual()
                && class.size() <= MAX_LISTED.into()
                && class.symbols().all(|s| s >= Symbol::Char(' '))
        };
        if !self.labels.iter().all(is_fit) {
            return Err(format!(
                "a JFLAP edge has up to {MAX_LISTED} printable characters as its symbols; give an --alphabet"
            ));
        }
        let has_one_start = self.starts.len() == 1;
        let state = |(state, name)| (name, self.starts == [state], self.accepting[state as usize]);
        let mut states: Vec<_> = self.states().zip(self.distinct_names()).map(state).collect();
        states.extend((!has_one_start).then(|| ("start".to_owned(), true, false)));
        let mut writer = Writer::new("fa", "", &states);
        let hub = self.state_count() as State;
        let entries =
            self.starts.iter().filter(|_| !has_one_start).map(|&start| (hub, None, start));
        for (from, label, to) in entries.chain(self.all_edges()) {
            match label {
                Some(label) => self.labels[label as usize].symbols().for_each(|s| {
                    writer.transition(from, to, &[("read", &s.to_string().replace('[', "[[-[]"))]);
                }),
                None => writer.transition(from, to, &[("read", "")]),
            }
        }
        Ok(writer.finish())
    }
}
