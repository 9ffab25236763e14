//! The LR automaton of a grammar (Knuth, 1965), canonical or with states of one core merged as in LALR, and its
//! conflicts resolved by declared precedence as yacc does.
//!
//! It reads letters, the parts of the alphabet that no terminal tells apart, and one more for the end. Rules that
//! derive no word are left out. Where a conflict remains, both actions are allowed.

use std::collections::{BTreeMap, VecDeque};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Binary, Grammar, Part, Variable};
use crate::automata::{Letter, Letters};
use crate::limits::{Limits, Stop};

/// A rule, and how much of its right side has been read.
pub(crate) type Item = (u32, u32);

/// What takes the automaton from one state to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Step {
    Shift(Letter),
    Goto(Variable),
}

#[derive(Default)]
pub(crate) struct State {
    /// In order.
    pub kernel: Vec<Item>,
    /// For each item of the kernel, the letters that may follow its rule.
    lookaheads: Vec<FixedBitSet>,
    /// In order.
    pub steps: Vec<(Step, u32)>,
    /// Each rule that is complete, with the letters on which it is reduced.
    pub reductions: Vec<(u32, FixedBitSet)>,
}

/// Two actions that a state allows on one letter: to reduce by a rule, and to shift or reduce by another.
pub(crate) struct Conflict {
    pub state: u32,
    pub letter: Letter,
    pub rules: (u32, Option<u32>),
}

pub(crate) struct Automaton<'a> {
    pub form: &'a Binary<'a>,
    pub letters: Letters,
    /// Each terminal's letters.
    pub spelled: Vec<Vec<Letter>>,
    /// The right side of one more rule, whose reduction accepts: the start.
    goal: [Part; 1],
    /// For each variable, its rules in order.
    pub rules_of: Vec<Vec<u32>>,
    /// For each rule and place in it, the letters that the rest can start with, and whether it can be empty.
    rests: Vec<Vec<(FixedBitSet, bool)>>,
    pub states: Vec<State>,
}

impl State {
    pub fn after(&self, step: Step) -> Option<u32> {
        let place = self.steps.binary_search_by_key(&step, |own| own.0).ok()?;
        Some(self.steps[place].1)
    }

    /// The rules that it reduces by on a letter.
    pub fn reduces(&self, letter: Letter) -> impl Iterator<Item = u32> + Clone {
        self.reductions
            .iter()
            .filter(move |(_, letters)| letters[letter as usize])
            .map(|reduction| reduction.0)
    }
}

impl<'a> Automaton<'a> {
    pub fn new(form: &'a Binary<'a>, is_canonical: bool, limits: &Limits) -> Result<Self, Stop> {
        let Grammar { vocabulary, start, rules, .. } = form.grammar;
        let terminals: Vec<_> = vocabulary.terminals.iter().collect();
        let (letters, spelled) = Letters::new(&vocabulary.alphabet(), &terminals, limits)?;
        let mut rules_of = vec![Vec::new(); vocabulary.names.len()];
        (0..).zip(rules).for_each(|(rule, (left, _))| rules_of[*left as usize].push(rule));
        let (rests, states) = Default::default();
        let mut automaton = Self {
            form,
            letters,
            spelled,
            goal: [Part::Variable(*start)],
            rules_of,
            rests,
            states,
        };
        automaton.find_rests(limits)?;
        automaton.build(is_canonical, limits)?;
        if let Some(origin) = &form.grammar.origin {
            origin.precedence.resolve(&mut automaton);
        }
        Ok(automaton)
    }

    /// The letter after the last of a word.
    pub fn end(&self) -> Letter {
        self.letters.len() as Letter
    }

    /// The rule whose reduction accepts.
    pub fn goal_rule(&self) -> u32 {
        self.form.grammar.rules.len() as u32
    }

    pub fn left(&self, rule: u32) -> Variable {
        self.form.grammar.rules[rule as usize].0
    }

    pub fn right(&self, rule: u32) -> &[Part] {
        self.form.grammar.rules.get_index(rule as usize).map_or(&self.goal[..], |rule| &rule.1)
    }

    /// The letters that the rest of an item can start with.
    pub fn first(&self, (rule, place): Item) -> &FixedBitSet {
        &self.rests[rule as usize][place as usize].0
    }

    /// The length of a shortest word of these parts; `None` if they have none.
    pub fn least(&self, parts: &[Part]) -> Option<usize> {
        let least = |&part: &Part| match part {
            Part::Variable(variable) => self.form.least(variable),
            Part::Terminal(terminal) => self.spelled[terminal as usize].first().map(|_| 1),
        };
        parts.iter().try_fold(0_usize, |sum, part| Some(sum.saturating_add(least(part)?)))
    }

    fn no_letters(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.letters.len() + 1)
    }

    fn find_rests(&mut self, limits: &Limits) -> Result<(), Stop> {
        let size: usize = self.form.grammar.rules.iter().map(|rule| 1 + rule.1.len()).sum();
        limits.admit_edges(size.saturating_mul(1 + self.letters.len() / 32))?;
        let examples = self.letters.spell(&self.letters.all().collect::<Vec<_>>());
        let as_letters = |class: &crate::automata::Class| {
            let mut set = self.no_letters();
            set.extend((0..examples.len()).filter(|&letter| class.contains(&examples[letter])));
            set
        };
        let firsts: Vec<_> =
            self.form.edge_symbols(false)[..self.rules_of.len()].iter().map(as_letters).collect();
        let rests = |rule: u32| {
            let mut rests = vec![(self.no_letters(), true)];
            for &part in self.right(rule).iter().rev() {
                let (later, is_later_nullable) = rests[rests.len() - 1].clone();
                let is_nullable = self.least(&[part]) == Some(0);
                let mut first = if is_nullable { later } else { self.no_letters() };
                match part {
                    Part::Variable(variable) => first.union_with(&firsts[variable as usize]),
                    Part::Terminal(terminal) => first.extend(
                        self.spelled[terminal as usize].iter().map(|&letter| letter as usize),
                    ),
                }
                rests.push((first, is_nullable && is_later_nullable));
            }
            rests.reverse();
            rests
        };
        self.rests = (0..=self.goal_rule()).map(rests).collect();
        Ok(())
    }

    /// All items of a state, each with its lookahead. Those that are predicted for one variable share theirs.
    fn closure(&self, state: &State, productive: &[Vec<u32>]) -> Vec<(Item, FixedBitSet)> {
        let mut items: Vec<_> =
            state.kernel.iter().copied().zip(state.lookaheads.iter().cloned()).collect();
        let (mut predicted, mut open) = (BTreeMap::<Variable, FixedBitSet>::new(), VecDeque::new());
        let predict = |(rule, place): Item,
                       follow: &FixedBitSet,
                       predicted: &mut BTreeMap<_, FixedBitSet>| {
            let &Part::Variable(variable) = self.right(rule).get(place as usize)? else {
                return None;
            };
            let (first, is_nullable) = &self.rests[rule as usize][place as usize + 1];
            let own = predicted.entry(variable).or_insert_with(|| self.no_letters());
            let grows = !first.is_subset(own) || *is_nullable && !follow.is_subset(own);
            own.union_with(first);
            if *is_nullable {
                own.union_with(follow);
            }
            grows.then_some(variable)
        };
        open.extend(
            items.iter().filter_map(|(item, follow)| predict(*item, follow, &mut predicted)),
        );
        while let Some(variable) = open.pop_front() {
            let follow = predicted[&variable].clone();
            for &rule in &productive[variable as usize] {
                let grown = predict((rule, 0), &follow, &mut predicted);
                open.extend(grown.filter(|variable| !open.contains(variable)));
            }
        }
        for (variable, follow) in predicted {
            items.extend(
                productive[variable as usize].iter().map(|&rule| ((rule, 0), follow.clone())),
            );
        }
        items
    }

    /// A merged state is worked on again whenever its lookaheads have grown.
    fn build(&mut self, is_canonical: bool, limits: &Limits) -> Result<(), Stop> {
        let is_productive = |rule: &u32| self.least(self.right(*rule)).is_some();
        let productive: Vec<Vec<_>> = self
            .rules_of
            .iter()
            .map(|rules| rules.iter().copied().filter(is_productive).collect())
            .collect();
        let mut at_end = self.no_letters();
        at_end.insert(self.end() as usize);
        self.states.push(State {
            kernel: vec![(self.goal_rule(), 0)],
            lookaheads: vec![at_end],
            ..State::default()
        });
        let (mut numbers, mut open) = (FxHashMap::default(), std::collections::BTreeSet::from([0]));
        // Going round in order lets a state collect several changes before its next turn.
        let (mut cursor, mut steps) = (0, 0);
        while let Some(&state) = open.range(cursor..).next().or(open.first()) {
            (_, cursor) = (open.remove(&state), state);
            limits.admit(self.states.len()).and(limits.admit_edges(steps)).and(limits.check())?;
            let (mut kernels, mut reductions) = (BTreeMap::<Step, Vec<_>>::new(), Vec::new());
            for ((rule, place), follow) in self.closure(&self.states[state], &productive) {
                let mut advance = |step, follow| {
                    kernels.entry(step).or_default().push(((rule, place + 1), follow));
                };
                match self.right(rule).get(place as usize) {
                    None => reductions.push((rule, follow)),
                    Some(&Part::Variable(variable)) => advance(Step::Goto(variable), follow),
                    Some(&Part::Terminal(terminal)) => {
                        self.spelled[terminal as usize]
                            .iter()
                            .for_each(|&letter| advance(Step::Shift(letter), follow.clone()));
                    }
                }
            }
            steps += kernels.len() - self.states[state].steps.len();
            reductions.sort_by_key(|reduction| reduction.0);
            (self.states[state].reductions, self.states[state].steps) = (reductions, Vec::new());
            for (step, mut items) in kernels {
                items.sort_by_key(|item| item.0);
                let (kernel, lookaheads): (Vec<_>, Vec<_>) = items.into_iter().unzip();
                let key = (kernel, if is_canonical { lookaheads.clone() } else { Vec::new() });
                let target = *numbers.entry(key).or_insert_with_key(|(kernel, _)| {
                    let lookaheads =
                        vec![FixedBitSet::with_capacity(self.letters.len() + 1); kernel.len()];
                    self.states.push(State {
                        kernel: kernel.clone(),
                        lookaheads,
                        ..State::default()
                    });
                    self.states.len() - 1
                });
                for (own, new) in self.states[target].lookaheads.iter_mut().zip(&lookaheads) {
                    if !new.is_subset(own) {
                        own.union_with(new);
                        open.insert(target);
                    }
                }
                self.states[state].steps.push((step, target as u32));
            }
        }
        Ok(())
    }

    /// Those of the states that can still be reached. With none, no word has two trees.
    pub fn conflicts(&self) -> Vec<Conflict> {
        let (mut reached, mut conflicts) = (indexmap::IndexSet::from([0]), Vec::new());
        let mut next = 0;
        while let Some(&state) = reached.get_index(next) {
            let own = &self.states[state as usize];
            reached.extend(own.steps.iter().map(|step| step.1));
            for (index, (rule, letters)) in own.reductions.iter().enumerate() {
                for letter in letters.ones().map(|letter| letter as Letter) {
                    let shift = own.after(Step::Shift(letter)).map(|_| None);
                    let later =
                        own.reductions[index + 1..].iter().filter(|other| other.1[letter as usize]);
                    let others = shift.into_iter().chain(later.map(|other| Some(other.0)));
                    conflicts.extend(others.take(2).map(|other| Conflict {
                        state,
                        letter,
                        rules: (*rule, other),
                    }));
                }
            }
            next += 1;
        }
        conflicts
    }
}
