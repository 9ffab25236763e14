//! Machines with counters, stacks and queues: one nondeterministic kind, under three conventions of input.
//!
//! A rule keeps its tests and actions as they were written. What they come to on each store is its
//! `Effect`, on which the simulator and the reduction to SAT work.
//!
//! ```
//! use clausal::automata::store::StoreMachine;
//! use clausal::automata::{Ending, Word};
//! use clausal::input::Source;
//! use clausal::limits::Limits;
//!
//! let text = "machine v1\ncounters: n\nstart: q\naccept-by: empty\nq ( -> q n+1\nq ) -> q n-1";
//! let (brackets, _warnings) = StoreMachine::read(Source::new("brackets", text.as_bytes()))?;
//! let run = brackets.simulate(&Word::from("(())"), 100, &Limits::none())?;
//! assert_eq!((run.ending(), run.steps()), (Ending::Accepted, 4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod native;
mod simulate;

use indexmap::{IndexMap, IndexSet};

pub use simulate::StoreRun;

use super::regular::State;
use super::{Class, Symbol};

/// The index of a symbol of the stacks and queues.
pub(crate) type Token = u32;

/// What follows the word in a queue that holds the input.
pub(crate) const END_OF_INPUT: Symbol = Symbol::Char('$');

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Store {
    Counter,
    Stack,
    Queue,
}

/// How a machine gets its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// From left to right, and all of it before it accepts.
    OneWay,
    /// Between two marks, starting on the left one.
    TwoWay,
    /// In the queue of this index, before [`END_OF_INPUT`].
    Queue(usize),
}

/// What a rule needs under the head.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Read {
    Nothing,
    LeftEnd,
    RightEnd,
    Symbols(Class),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    /// `n=0`, or `s=ε`.
    Empty,
    /// `n>0`.
    Positive,
    /// `s:A`.
    Remove(Token),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// `n+1`, or `n-1`, which blocks at zero; or by any other amount.
    Count(i32),
    /// `s:A`.
    Add(Token),
}

/// All that a rule asks of one store and does to it. The size of a counter is its value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Effect {
    pub store: usize,
    /// The rule applies only to sizes from `least` to `most`. A counter's `most` can only be 0.
    pub least: u64,
    pub most: Option<u64>,
    /// The size grows by this.
    pub change: i64,
    /// From the top of a stack, or the front of a queue.
    pub removed: Vec<Token>,
    /// In the order in which they go in, so the last is a stack's new top.
    pub added: Vec<Token>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub from: State,
    pub read: Read,
    /// Each with the index of its store; they are made from left to right.
    pub tests: Vec<(usize, Test)>,
    pub to: State,
    pub actions: Vec<(usize, Action)>,
    /// How the head moves: -1, 0 or 1. With one-way input it is 1 exactly if a symbol is read.
    pub shift: i8,
    /// One for each store that it names.
    pub effects: Vec<Effect>,
}

/// A machine with any number of counters, stacks and queues. A run ends as soon as it accepts.
#[derive(Clone, Debug)]
pub struct StoreMachine {
    pub(crate) names: IndexSet<String>,
    pub(crate) stores: IndexMap<String, Store>,
    pub(crate) tokens: IndexSet<Symbol>,
    /// What an input is made of, if that is declared.
    declared: Option<Class>,
    pub(crate) input: Input,
    pub(crate) start: State,
    pub(crate) accepting: Vec<State>,
    /// Whether it accepts by empty stores, in whatever state.
    pub(crate) accepts_when_empty: bool,
    pub(crate) rules: Vec<Rule>,
}

impl Effect {
    fn all(
        tests: &[(usize, Test)],
        actions: &[(usize, Action)],
        stores: &IndexMap<String, Store>,
    ) -> Vec<Self> {
        let mut effects = IndexMap::<usize, Self>::new();
        for &(store, test) in tests {
            let effect = effects.entry(store).or_default();
            match test {
                Test::Empty => _ = effect.most.get_or_insert(effect.removed.len() as u64),
                Test::Positive => effect.least = 1,
                Test::Remove(token) => {
                    effect.removed.push(token);
                    effect.count(-1);
                }
            }
        }
        for &(store, action) in actions {
            let effect = effects.entry(store).or_default();
            match action {
                Action::Count(amount) => effect.count(amount),
                Action::Add(token) => {
                    effect.added.push(token);
                    effect.count(1);
                }
            }
        }
        let finished = |(store, mut effect): (usize, Self)| {
            if stores[store] == Store::Stack {
                effect.added.reverse();
            }
            Self { store, ..effect }
        };
        effects.into_iter().map(finished).collect()
    }

    fn count(&mut self, amount: i32) {
        self.change += i64::from(amount);
        self.least = self.least.max(self.change.min(0).unsigned_abs());
    }

    /// Whether no content of their store suits both.
    fn excludes(&self, other: &Self) -> bool {
        let least = self.least.max(other.least);
        [self.most, other.most].into_iter().flatten().any(|most| most < least)
            || self.removed.iter().zip(&other.removed).any(|(a, b)| a != b)
    }
}

impl Rule {
    /// Whether the two, of one state, never apply at once.
    fn excludes(&self, other: &Self) -> bool {
        let reads_differ = match (&self.read, &other.read) {
            (Read::Nothing, _) | (_, Read::Nothing) => false,
            (Read::Symbols(a), Read::Symbols(b)) => a.intersection(b).is_empty(),
            (a, b) => a != b,
        };
        let is_excluded = |own: &Effect| {
            other.effects.iter().any(|effect| effect.store == own.store && own.excludes(effect))
        };
        reads_differ || self.effects.iter().any(is_excluded)
    }
}

impl StoreMachine {
    /// The declared input symbols; or else those that it reads, or takes from the queue of its input.
    #[must_use]
    pub fn alphabet(&self) -> Class {
        self.declared.clone().unwrap_or_else(|| Class::any_of(self.labels()))
    }

    /// The sets of input symbols that its rules tell apart.
    #[must_use]
    pub fn labels(&self) -> Vec<Class> {
        let mut labels = IndexSet::new();
        for rule in &self.rules {
            if let Read::Symbols(class) = &rule.read {
                labels.insert(class.clone());
            }
            let of_input = rule.effects.iter().filter(|own| self.input == Input::Queue(own.store));
            let symbols =
                of_input.flat_map(|own| &own.removed).map(|&at| &self.tokens[at as usize]);
            labels.extend(symbols.filter(|&symbol| *symbol != END_OF_INPUT).map(Class::of));
        }
        labels.into_iter().collect()
    }

    /// Whether an input may have this symbol.
    #[must_use]
    pub fn takes(&self, symbol: &Symbol) -> bool {
        !self.restrict(&Class::of(symbol)).is_empty()
    }

    /// Those of the symbols that an input may have.
    pub(crate) fn restrict(&self, symbols: &Class) -> Class {
        let symbols = symbols.intersection(self.declared.as_ref().unwrap_or(symbols));
        match self.input {
            Input::Queue(_) => symbols.difference(&Class::of(&END_OF_INPUT)),
            _ => symbols,
        }
    }

    /// The number of its states.
    #[must_use]
    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    /// The number of its rules.
    #[must_use]
    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    /// How many counters, stacks and queues it has.
    #[must_use]
    pub fn store_counts(&self) -> [usize; 3] {
        [Store::Counter, Store::Stack, Store::Queue]
            .map(|kind| self.stores.values().filter(|&&store| store == kind).count())
    }

    /// Whether no two rules can apply at once.
    #[must_use]
    pub fn is_deterministic(&self) -> bool {
        let rule = |&index: &u32| &self.rules[index as usize];
        self.outgoing().iter().all(|own| {
            (0..own.len()).all(|at| own[..at].iter().all(|b| rule(&own[at]).excludes(rule(b))))
        })
    }

    /// The rules of each state.
    pub(crate) fn outgoing(&self) -> Vec<Vec<u32>> {
        let mut outgoing = vec![Vec::new(); self.names.len()];
        (0..).zip(&self.rules).for_each(|(index, rule)| outgoing[rule.from as usize].push(index));
        outgoing
    }

    /// Where a rule takes the head from `place`, `last` being the place after the word. A move past a
    /// mark is blocked, unless the run accepts with it.
    pub(crate) fn moved(&self, rule: &Rule, place: usize, last: usize) -> Option<usize> {
        let next = place.checked_add_signed(rule.shift.into()).filter(|&next| next <= last);
        next.or_else(|| self.accepting.contains(&rule.to).then_some(place))
    }
}
