//! Two-way automata. The word lies between the marks `<` and `>`, the head starts on `<`, and a run
//! stops on entering an accepting or rejecting state. They may be nondeterministic.

use std::collections::{BTreeSet, VecDeque};

use super::{Nfa, State, Table};
use crate::automata::sheet::{self, Fault, Item, Rule, Sheet};
use crate::automata::{Class, Letters, Symbol};
use crate::limits::{Limits, Stop};

/// In a summary, stands for having accepted.
const ACCEPTED: State = State::MAX;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Read {
    Left,
    Right,
    Symbols(Class),
}

#[derive(Clone, Debug)]
struct Move {
    from: State,
    read: Read,
    to: State,
    goes_right: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct TwoWay {
    names: Vec<String>,
    starts: Vec<State>,
    accepting: Vec<State>,
    rejecting: Vec<State>,
    moves: Vec<Move>,
    pub alphabet: Class,
}

/// All that the rest of the tape can learn of a prefix (Shepherdson, 1959): the states in which the
/// head leaves it to the right when it comes back in each state, and last when it sets out.
type Summary = Vec<BTreeSet<State>>;

impl TwoWay {
    pub(in crate::automata) fn from_sheet(sheet: &Sheet) -> Result<Self, Fault> {
        sheet.allow(&["alphabet", "states", "start", "accept", "reject"])?;
        let (mut states, declared) = (sheet.states(), sheet.alphabet()?);
        let starts = vec![states.number(sheet.required("start")?)?];
        let (mut moves, mut classes) = (Vec::new(), Vec::new());
        for Rule { left, right } in &sheet.rules {
            let ([from, reads @ ..], [to, direction]) = (&left[..], &right[..]) else {
                return Err(left[0].fault("expected `STATE SYMBOL -> STATE L` or `... R`"));
            };
            let goes_right = direction.text.eq_ignore_ascii_case("R");
            if reads.is_empty() || !(goes_right || direction.text.eq_ignore_ascii_case("L")) {
                return Err(direction.fault("a rule reads a symbol, `<` or `>`, and moves L or R"));
            }
            for item in reads {
                let read = match item {
                    _ if item.is("<") || item.is("⊢") => Read::Left,
                    _ if item.is(">") || item.is("⊣") => Read::Right,
                    _ => Read::Symbols(
                        sheet::label(item, declared.as_ref())
                            .inspect(|class| classes.push(class.clone()))?,
                    ),
                };
                moves.push(Move {
                    from: states.number(from)?,
                    read,
                    to: states.number(to)?,
                    goes_right,
                });
            }
        }
        let (accepting, rejecting) =
            (states.of_field(sheet, "accept")?, states.of_field(sheet, "reject")?);
        let alphabet = Class::any_of(classes.into_iter().chain(declared));
        Ok(Self {
            names: states.into_names().collect(),
            starts,
            accepting,
            rejecting,
            moves,
            alphabet,
        })
    }

    pub(in crate::automata) fn to_sheet(&self) -> Sheet {
        let name = |&state: &State| Item::literal(&self.names[state as usize]);
        let mut sheet = Sheet::new("two-way");
        sheet.set("alphabet", Item::of_class(&self.alphabet));
        for (key, states) in
            [("start", &self.starts), ("accept", &self.accepting), ("reject", &self.rejecting)]
        {
            sheet.set(key, states.iter().map(name));
        }
        for step in &self.moves {
            let read = match &step.read {
                Read::Left => vec![Item::sign("<")],
                Read::Right => vec![Item::sign(">")],
                Read::Symbols(class) => Item::of_class(class),
            };
            let right =
                vec![name(&step.to), Item::literal(if step.goes_right { "R" } else { "L" })];
            sheet.rules.extend(
                (!read.is_empty())
                    .then(|| Rule { left: [vec![name(&step.from)], read].concat(), right }),
            );
        }
        sheet
    }

    /// Whether it accepts; and the steps of a shortest accepting run, or else of the longest without
    /// a repeat.
    pub fn run(&self, word: &[Symbol]) -> (bool, usize) {
        let mut queue: VecDeque<_> = self.starts.iter().map(|&start| (start, 0, 0)).collect();
        let (mut seen, mut longest) = (BTreeSet::new(), 0);
        while let Some((state, place, steps)) = queue.pop_front() {
            if self.accepting.contains(&state) {
                return (word.iter().all(|symbol| self.alphabet.contains(symbol)), steps);
            }
            longest = steps;
            if self.rejecting.contains(&state) || !seen.insert((state, place)) {
                continue;
            }
            let applies = |step: &&Move| {
                step.from == state
                    && match &step.read {
                        Read::Left => place == 0,
                        Read::Right => place == word.len() + 1,
                        Read::Symbols(class) => {
                            word.get(place.wrapping_sub(1)).is_some_and(|s| class.contains(s))
                        }
                    }
            };
            let next = |step: &Move| {
                (
                    step.to,
                    place.wrapping_add_signed(if step.goes_right { 1 } else { -1 }),
                    steps + 1,
                )
            };
            queue.extend(self.moves.iter().filter(applies).map(next));
        }
        (false, longest)
    }

    /// The summary of a prefix with one more cell, on which the moves that `applies` are made.
    fn extend(&self, before: &Summary, applies: impl Fn(usize) -> bool) -> Summary {
        let count = self.names.len();
        let exits = |entries: Vec<State>| {
            let (mut open, mut seen, mut exits) = (entries, BTreeSet::new(), BTreeSet::new());
            while let Some(state) = open.pop() {
                if state == ACCEPTED || self.accepting.contains(&state) {
                    return BTreeSet::from([ACCEPTED]);
                }
                let is_live = !self.rejecting.contains(&state) && seen.insert(state);
                for (_, step) in self
                    .moves
                    .iter()
                    .enumerate()
                    .filter(|&(i, step)| is_live && step.from == state && applies(i))
                {
                    match step.goes_right {
                        _ if self.accepting.contains(&step.to) => open.push(ACCEPTED),
                        true => _ = exits.insert(step.to),
                        false => open.extend(&before[step.to as usize]),
                    }
                }
            }
            exits
        };
        (0..count as State)
            .map(|state| vec![state])
            .chain([before[count].iter().copied().collect()])
            .map(exits)
            .collect()
    }

    /// A deterministic one-way automaton, whose states are summaries.
    pub fn to_nfa(&self, limits: &Limits) -> Result<Nfa, Stop> {
        let nothing = Class::default();
        let labels: Vec<_> = self
            .moves
            .iter()
            .map(|m| if let Read::Symbols(class) = &m.read { class } else { &nothing })
            .collect();
        let (letters, spelled) = Letters::new(&self.alphabet, &labels, limits)?;
        let mut outside = vec![BTreeSet::new(); self.names.len()];
        outside.push(self.starts.iter().copied().collect());
        let start = self.extend(&outside, |index| self.moves[index].read == Read::Left);
        let (table, _) = Table::explore([start], limits, |summary, moves| {
            moves.extend(letters.all().map(|letter| {
                (letter, self.extend(summary, |index| spelled[index].contains(&letter)))
            }));
            Ok(self.extend(summary, |index| self.moves[index].read == Read::Right)
                [self.names.len()]
            .contains(&ACCEPTED))
        })?;
        Ok(table.to_nfa(&letters, |_| String::new()))
    }
}
