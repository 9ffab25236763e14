//! Alternating automata: a move offers a choice of sets of states, and all of a set must accept.

use std::collections::BTreeSet;

use super::{Nfa, State, Table};
use crate::automata::sheet::{self, Fault, Item, Rule, Sheet};
use crate::automata::{Class, Letters, Symbol};
use crate::limits::{Limits, Stop};

#[derive(Clone, Debug)]
pub(crate) struct Alternating {
    names: Vec<String>,
    starts: Vec<State>,
    accepting: Vec<State>,
    /// On these symbols, the state may go on as this set.
    moves: Vec<(State, Class, Vec<State>)>,
    pub alphabet: Class,
}

impl Alternating {
    pub(in crate::automata) fn from_sheet(sheet: &Sheet) -> Result<Self, Fault> {
        sheet.allow(&["alphabet", "states", "start", "accept"])?;
        let (mut states, declared) = (sheet.states(), sheet.alphabet()?);
        let starts = sheet
            .has("start")
            .then(|| states.of_field(sheet, "start"))
            .ok_or_else(|| sheet.missing("start"))??;
        let mut moves = Vec::new();
        for Rule { left, right } in &sheet.rules {
            let from = states.number(&left[0])?;
            if left.len() == 1 || left[1..].iter().any(Item::is_empty_word) {
                return Err(left[0].fault("each rule of an alternating automaton reads a symbol"));
            }
            let labels = left[1..].iter().map(|item| sheet::label(item, declared.as_ref()));
            let class = Class::any_of(labels.collect::<Result<Vec<_>, _>>()?);
            for choice in right.split(|item| item.is("|")) {
                let member = |operand: &[Item]| match operand {
                    [item] if item.is("true") => Ok(None),
                    [item] if item.is_literal || !item.text.contains(['&', '|', '(', ')']) => {
                        states.number(item).map(Some)
                    }
                    _ => Err(right[0].fault(
                        "expected states with ` & ` and ` | ` between them, and no brackets",
                    )),
                };
                let set =
                    choice.split(|item| item.is("&")).map(member).collect::<Result<Vec<_>, _>>()?;
                moves.push((from, class.clone(), set.into_iter().flatten().collect()));
            }
        }
        let accepting = states.of_field(sheet, "accept")?;
        let alphabet = Class::any_of(moves.iter().map(|rule| rule.1.clone()).chain(declared));
        Ok(Self { names: states.into_names().collect(), starts, accepting, moves, alphabet })
    }

    pub(in crate::automata) fn to_sheet(&self) -> Sheet {
        let name = |&state: &State| Item::literal(&self.names[state as usize]);
        let mut sheet = Sheet::new("alternating");
        sheet.set("alphabet", Item::of_class(&self.alphabet));
        sheet.set("start", self.starts.iter().map(name));
        sheet.set("accept", self.accepting.iter().map(name));
        for (from, class, set) in self.moves.iter().filter(|rule| !rule.1.is_empty()) {
            let members: Vec<_> =
                set.iter().flat_map(|state| [Item::sign("&"), name(state)]).skip(1).collect();
            let right = if set.is_empty() { vec![Item::sign("true")] } else { members };
            sheet
                .rules
                .push(Rule { left: [vec![name(from)], Item::of_class(class)].concat(), right });
        }
        sheet
    }

    /// Works back from the end of the word, keeping the states that accept the rest of it.
    pub fn accepts(&self, word: &[Symbol]) -> bool {
        let winners = word.iter().rev().fold(
            self.accepting.iter().copied().collect(),
            |later: BTreeSet<_>, symbol| {
                let wins = |rule: &&(_, Class, Vec<_>)| {
                    rule.1.contains(symbol) && rule.2.iter().all(|s| later.contains(s))
                };
                self.moves.iter().filter(wins).map(|rule| rule.0).collect()
            },
        );
        word.iter().all(|symbol| self.alphabet.contains(symbol))
            && self.starts.iter().any(|start| winners.contains(start))
    }

    /// A state of the result is a set of states that must all accept.
    pub fn to_nfa(&self, limits: &Limits) -> Result<Nfa, Stop> {
        let labels: Vec<_> = self.moves.iter().map(|rule| &rule.1).collect();
        let (letters, spelled) = Letters::new(&self.alphabet, &labels, limits)?;
        let mut rules = vec![Vec::new(); self.names.len()];
        self.moves
            .iter()
            .zip(&spelled)
            .for_each(|(rule, on)| rules[rule.0 as usize].push((on, &rule.2)));
        let starts = self.starts.iter().map(|&start| BTreeSet::from([start]));
        let (table, _) = Table::explore(starts, limits, |set, moves| {
            for letter in letters.all() {
                let mut targets = BTreeSet::from([BTreeSet::new()]);
                for &state in set {
                    let choices = rules[state as usize]
                        .iter()
                        .filter(|(on, _)| on.binary_search(&letter).is_ok());
                    let join = |(_, choice): &(_, &Vec<_>)| {
                        targets
                            .iter()
                            .map(|so_far| so_far.iter().chain(*choice).copied().collect())
                            .collect::<Vec<_>>()
                    };
                    targets = choices.flat_map(join).collect();
                    limits.admit(targets.len())?;
                }
                moves.extend(targets.into_iter().map(|target| (letter, target)));
            }
            Ok(set.iter().all(|state| self.accepting.contains(state)))
        })?;
        Ok(table.to_nfa(&letters, |_| String::new()))
    }
}
