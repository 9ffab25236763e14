//! Turing machines: deterministic or not, on any number of tapes, under each common convention.
//!
//! Wildcards are expanded as a machine is read, so every rule is about definite symbols. One extra
//! symbol stands for all that the machine does not name.

mod beaver;
mod build;
pub(crate) mod code;
mod grammars;
mod history;
mod jff;
mod native;
mod picture;
mod simulate;
mod tapes;

use indexmap::IndexSet;

pub(crate) use picture::SpaceTime;
pub(crate) use simulate::Configuration;
pub use simulate::{Ending, Run};

use super::regular::State;
use super::{Class, Symbol};

/// The index of a symbol.
pub(crate) type Cell = u16;

pub(crate) const BLANK: Cell = 0;
const UNNAMED: Cell = 1;
const TAPES: [&str; 3] = ["two-way", "one-way", "bounded"];
const MAX_TAPES: usize = 16;
const MAX_SYMBOLS: usize = 10_000;
/// The most rules that a machine may have once its wildcards are expanded.
const MAX_RULES: usize = 2_000_000;

/// What a rule does on one tape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Action {
    pub read: Cell,
    pub write: Cell,
    /// -1, 0 or 1.
    pub shift: i8,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub from: State,
    pub to: State,
    pub actions: Vec<Action>,
}

/// A Turing machine. It halts in an accepting or rejecting state, and where no rule applies.
#[derive(Clone, Debug)]
pub struct Machine {
    pub(crate) names: IndexSet<String>,
    pub(crate) symbols: IndexSet<Symbol>,
    /// What an input is made of, if that is declared.
    input: Option<Class>,
    pub(crate) tapes: usize,
    /// Whether a head that moves left from the first cell stays there.
    pub(crate) is_one_way: bool,
    /// The marks before and after the input. Each tape has the first, and its head starts there.
    pub(crate) ends: [Option<Cell>; 2],
    pub(crate) start: State,
    pub(crate) accepting: Vec<State>,
    pub(crate) rejecting: Vec<State>,
    /// Whether to halt anywhere but in a rejecting state is to accept.
    pub(crate) accepts_by_halting: bool,
    /// Whether its file, one of JFLAP, has no final state and so leaves open if it accepts by halting.
    pub(crate) lacks_final_state: bool,
    /// None leaves an accepting or rejecting state.
    pub(crate) rules: IndexSet<Rule>,
}

/// The symbols that a rule reads on a tape, before expansion.
#[derive(Clone)]
enum Pattern {
    Among(Vec<Cell>),
    Except(Option<Cell>),
}

/// A rule before expansion. It applies only where none of a lower `rank` does.
struct Scheme {
    from: State,
    to: State,
    rank: usize,
    /// For each tape. With no symbol to write, it writes what it read.
    actions: Vec<(Pattern, Option<Cell>, i8)>,
}

fn shift_named(name: &str) -> Option<i8> {
    match &*name.to_uppercase() {
        "L" | "LEFT" | "←" => Some(-1),
        "R" | "RIGHT" | "→" => Some(1),
        "S" | "N" | "STAY" | "-" => Some(0),
        _ => None,
    }
}

fn shift_name(shift: i8) -> &'static str {
    ["L", "S", "R"][(shift + 1) as usize]
}

impl Machine {
    fn new(blank: Symbol, tapes: usize) -> Self {
        let (names, input, ends, accepting, rejecting, rules) = Default::default();
        let symbols = IndexSet::from([blank, Symbol::Name("".into())]);
        Self {
            names,
            symbols,
            input,
            tapes,
            is_one_way: false,
            ends,
            start: 0,
            accepting,
            rejecting,
            accepts_by_halting: false,
            lacks_final_state: false,
            rules,
        }
    }

    fn cell(&mut self, symbol: Symbol) -> Result<Cell, String> {
        let index = self.symbols.insert_full(symbol).0;
        if index < MAX_SYMBOLS {
            Ok(index as Cell)
        } else {
            Err(format!("a machine may have {MAX_SYMBOLS} symbols"))
        }
    }

    /// All symbols and the halting states must be known by now.
    fn expand(&mut self, mut schemes: Vec<Scheme>) -> Result<(), String> {
        schemes.retain(|scheme| {
            !self.accepting.contains(&scheme.from) && !self.rejecting.contains(&scheme.from)
        });
        schemes.sort_by_key(|scheme| scheme.rank);
        let (mut ranks, mut count) = (rustc_hash::FxHashMap::default(), 0);
        for Scheme { from, to, rank, actions } in schemes {
            let mut variants = vec![Vec::new()];
            for (pattern, write, shift) in actions {
                let reads = match pattern {
                    Pattern::Among(cells) => cells,
                    Pattern::Except(cell) => (0..self.symbols.len() as Cell)
                        .filter(|&other| Some(other) != cell)
                        .collect(),
                };
                if count + variants.len() * reads.len() > MAX_RULES {
                    return Err(format!("its wildcards stand for more than {MAX_RULES} rules"));
                }
                let action = |&read: &Cell| Action { read, write: write.unwrap_or(read), shift };
                variants = variants
                    .iter()
                    .flat_map(|front| {
                        reads.iter().map(move |read| [front, &[action(read)][..]].concat())
                    })
                    .collect();
            }
            count += variants.len();
            for actions in variants {
                let reads: Vec<_> = actions.iter().map(|action: &Action| action.read).collect();
                if *ranks.entry((from, reads)).or_insert(rank) == rank {
                    self.rules.insert(Rule { from, to, actions });
                }
            }
        }
        Ok(())
    }

    /// The declared input symbols; or else all that it names, but the blank and the end marks.
    pub(crate) fn alphabet(&self) -> Class {
        let own = (0..)
            .zip(&self.symbols)
            .filter(|&(cell, _)| cell > UNNAMED && !self.ends.contains(&Some(cell)));
        self.input
            .clone()
            .unwrap_or_else(|| Class::any_of(own.map(|(_, symbol)| Class::of(symbol))))
    }

    /// Its alphabet; but if that is not declared, without what it writes as a mark, as `X` or `#`. Digits and the
    /// letters before `x` are inputs all the same.
    pub(crate) fn likely_inputs(&self) -> Class {
        let actions = self.rules.iter().flat_map(|rule| &rule.actions);
        let written = actions
            .filter(|action| action.write != action.read)
            .map(|action| self.symbols[action.write as usize].clone());
        let is_mark = |symbol: &Symbol| {
            self.input.is_none() && !matches!(symbol, Symbol::Char('0'..='9' | 'a'..='w'))
        };
        self.alphabet().difference(&written.filter(is_mark).collect())
    }

    /// Whether an input may have this symbol.
    pub(crate) fn takes(&self, symbol: &Symbol) -> bool {
        let is_mark =
            self.ends.iter().flatten().any(|&mark| self.symbols[mark as usize] == *symbol);
        !is_mark && self.input.as_ref().is_none_or(|input| input.contains(symbol))
    }

    /// Those of the symbols that an unknown input may have.
    pub(crate) fn restrict(&self, symbols: &Class) -> Class {
        let reserved = self
            .ends
            .iter()
            .flatten()
            .chain(&[BLANK])
            .map(|&cell| Class::of(&self.symbols[cell as usize]));
        symbols
            .intersection(self.input.as_ref().unwrap_or(symbols))
            .difference(&Class::any_of(reserved))
    }

    /// The symbols that it names, but for the blank.
    pub(crate) fn tape_alphabet(&self) -> Class {
        self.symbols.iter().skip(usize::from(UNNAMED) + 1).cloned().collect()
    }

    pub(crate) fn tape_kind(&self) -> &'static str {
        TAPES[usize::from(self.is_one_way) + usize::from(self.ends[1].is_some())]
    }

    /// The same machine, with names for these symbols too, and their indices; `None` if that makes
    /// too many symbols or rules, or one is an end mark.
    pub(crate) fn knowing(&self, symbols: &[Symbol]) -> Option<(Self, Vec<Cell>)> {
        let mut machine = self.clone();
        let cells = symbols
            .iter()
            .map(|symbol| {
                machine.cell(symbol.clone()).ok().filter(|&cell| !self.ends.contains(&Some(cell)))
            })
            .collect::<Option<_>>()?;
        for (cell, tape) in (0..self.tapes)
            .flat_map(|tape| {
                (self.symbols.len()..machine.symbols.len()).map(move |cell| (cell as Cell, tape))
            })
            .collect::<Vec<_>>()
        {
            let mut copies: Vec<_> = machine
                .rules
                .iter()
                .filter(|rule| rule.actions[tape].read == UNNAMED)
                .cloned()
                .collect();
            for action in copies.iter_mut().map(|rule| &mut rule.actions[tape]) {
                (action.read, action.write) =
                    (cell, if action.write == UNNAMED { cell } else { action.write });
            }
            machine.rules.extend(copies);
            (machine.rules.len() <= MAX_RULES).then_some(())?;
        }
        Some((machine, cells))
    }

    /// The same machine, for inputs over this alphabet; `None` if that makes too many symbols or rules.
    pub(crate) fn over(&self, alphabet: &Class) -> Option<Self> {
        let input = self.restrict(alphabet);
        let (machine, _) = self.knowing(&input.symbols().take(MAX_SYMBOLS).collect::<Vec<_>>())?;
        Some(Self { input: Some(input), ..machine })
    }

    /// Whether no two rules apply at once.
    #[must_use]
    pub fn is_deterministic(&self) -> bool {
        let mut seen = rustc_hash::FxHashSet::default();
        self.rules.iter().all(|rule| {
            seen.insert((
                rule.from,
                rule.actions.iter().map(|action| action.read).collect::<Vec<_>>(),
            ))
        })
    }

    /// Whether to halt in this state is to accept.
    pub(crate) fn accepts_on_halting(&self, state: State) -> bool {
        self.accepting.contains(&state)
            || (self.accepts_by_halting && !self.rejecting.contains(&state))
    }
}
