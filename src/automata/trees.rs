//! Tree automata: bottom-up and nondeterministic, on terms over a ranked alphabet.
//!
//! A rule `f q1 .. qn -> q` lets a node `f` have the state `q` if its children can have `q1 .. qn`. A
//! term is accepted if its root can have an accepting state. A symbol is a name with a rank, so `f/1`
//! and `f/2` are two symbols.
//!
//! ```
//! use clausal::automata::trees::TreeAutomaton;
//! use clausal::input::Source;
//!
//! let text = "tree v1\naccept: even\nzero -> even\ns even -> odd\ns odd -> even\n";
//! let (even, _warnings) = TreeAutomaton::read(Source::new("even", text.as_bytes()))?;
//! assert!(even.accepts(&even.term("s(s(zero))")?));
//! assert!(!even.accepts(&even.term("s zero")?));
//! # Ok::<(), clausal::input::Diagnostic>(())
//! ```

mod antichain;
mod determinize;
mod minimize;
mod native;
mod operations;
mod picture;
mod simulation;
mod table;
mod term;
mod timbuk;
mod tokens;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

pub(crate) use antichain::Smallest;
pub(crate) use table::{Rule, Table};
pub use term::Term;

use crate::input::{Diagnostic, Source, Text};
use crate::limits::{Limits, Monitor, Stop};

/// The most arguments of a symbol.
pub const MAX_RANK: usize = 1000;
/// The most nodes of a witness that is written out.
pub const MAX_WITNESS_NODES: u64 = 1_000_000;
/// A construction whose states would have longer names numbers them.
const MAX_MADE_NAME: usize = 40;

pub(crate) type State = u32;
/// Names with their ranks.
pub(crate) type Alphabet = IndexSet<(String, usize), FxBuildHasher>;

/// A bottom-up tree automaton, deterministic or not. It prints in the format `tree v1`.
#[derive(Clone, Debug, Default)]
pub struct TreeAutomaton {
    pub(crate) alphabet: Alphabet,
    /// The rules of each symbol.
    pub(crate) tables: Vec<Table>,
    /// They differ from each other.
    names: Vec<String>,
    pub(crate) accepting: Vec<bool>,
}

/// A place where a state is an argument: the symbol, the place, and the rule's row in its table.
type Use = (u32, u32, u32);

impl TreeAutomaton {
    /// Reads `tree v1` or Timbuk. Also gives warnings of what is probably not meant.
    ///
    /// # Errors
    /// If it is neither, or malformed.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let (text, mut warnings) = (source.read_text()?, Vec::new());
        let expected =
            || Diagnostic::about_file(&text.name, "expected `tree v1` or Timbuk's `Ops`");
        let automaton = Self::from_text(&text, &mut warnings).ok_or_else(expected)??;
        Ok((automaton, warnings))
    }

    /// `None` if the text does not start as a tree automaton does.
    pub(crate) fn from_text(
        text: &Text,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Result<Self, Diagnostic>> {
        if native::is_native(text) {
            return Some(native::read(text, warnings));
        }
        timbuk::is_timbuk(text).then(|| timbuk::read(text, warnings))
    }

    /// The number of states.
    #[must_use]
    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    /// The number of rules.
    #[must_use]
    pub fn rule_count(&self) -> usize {
        self.tables.iter().map(Table::len).sum()
    }

    /// The symbols, each a name and a rank.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, usize)> {
        self.alphabet.iter().map(|(name, rank)| (&**name, *rank))
    }

    /// Whether no two rules have the same left side.
    #[must_use]
    pub fn is_deterministic(&self) -> bool {
        self.tables.iter().all(|table| table.left_sides() == table.len())
    }

    /// Whether every symbol has a rule for all states as its arguments.
    #[must_use]
    pub fn is_complete(&self) -> bool {
        let all = |table: &Table| self.state_count().checked_pow(table.rank() as u32);
        self.tables.iter().all(|table| all(table) == Some(table.left_sides()))
    }

    /// The number of states that it has once it is [`completed`](Self::completed).
    #[must_use]
    pub fn complete_state_count(&self) -> usize {
        self.state_count() + usize::from(!self.is_complete())
    }

    /// Whether the root of the term can have an accepting state.
    #[must_use]
    pub fn accepts(&self, term: &Term) -> bool {
        self.run(term).iter().any(|&state| self.accepting[state as usize])
    }

    /// The names of the states that the root of the term can have.
    #[must_use]
    pub fn root_states(&self, term: &Term) -> Vec<&str> {
        self.run(term).iter().map(|&state| self.name(state)).collect()
    }

    /// The simulator that witnesses are replayed on; it shares no code with the searches.
    fn run(&self, term: &Term) -> Vec<State> {
        let mut stack: Vec<Vec<State>> = Vec::new();
        for symbol in term.prefix().rev() {
            let Some(index) = self.alphabet.get_index_of(symbol) else { return Vec::new() };
            // Read backwards, the first child is the last on the stack.
            let children = stack.split_off(stack.len() - symbol.1);
            let fits = |rule: &Rule| {
                let mut places = rule.arguments.iter().zip(children.iter().rev());
                places.all(|(state, possible)| possible.binary_search(state).is_ok())
            };
            let table = &self.tables[index];
            let rules: Vec<_> = match children.last() {
                None => table.rules().collect(),
                Some(firsts) => firsts.iter().flat_map(|&first| table.starting(first)).collect(),
            };
            let mut states: Vec<_> = rules.into_iter().filter(fits).map(|rule| rule.to).collect();
            states.sort_unstable();
            states.dedup();
            stack.push(states);
        }
        stack.pop().unwrap_or_default()
    }

    /// No states, and so no rules.
    pub(crate) fn over(alphabet: &Alphabet) -> Self {
        let tables = alphabet.iter().map(|symbol| Table::new(symbol.1)).collect();
        Self { alphabet: alphabet.clone(), tables, ..Self::default() }
    }

    fn add_symbol(&mut self, name: &str, rank: usize) -> usize {
        let (index, is_new) = self.alphabet.insert_full((name.to_owned(), rank));
        self.tables.extend(is_new.then(|| Table::new(rank)));
        index
    }

    fn add_state(&mut self, name: String, is_accepting: bool) -> State {
        self.names.push(name);
        self.accepting.push(is_accepting);
        self.names.len() as State - 1
    }

    fn name(&self, state: State) -> &str {
        &self.names[state as usize]
    }

    /// The names of the states, or numbers for all if a format cannot hold one.
    fn names_without(&self, is_unfit: impl Fn(&str) -> bool) -> Vec<String> {
        if self.names.iter().any(|name| is_unfit(name)) {
            return self.states().map(|state| format!("q{state}")).collect();
        }
        self.names.clone()
    }

    pub(crate) fn states(&self) -> std::ops::Range<State> {
        0..self.state_count() as State
    }

    pub(crate) fn accepting_states(&self) -> impl Iterator<Item = State> {
        self.states().filter(|&state| self.accepting[state as usize])
    }

    /// Each rule, with its symbol.
    pub(crate) fn rules(&self) -> impl Iterator<Item = (usize, Rule<'_>)> {
        let tables = self.tables.iter().enumerate();
        tables.flat_map(|(symbol, table)| table.rules().map(move |rule| (symbol, rule)))
    }

    /// Where each state is an argument, in order.
    fn uses(&self) -> Vec<Vec<Use>> {
        let mut uses = vec![Vec::new(); self.state_count()];
        for (symbol, table) in (0..).zip(&self.tables) {
            for place in 0..table.rank() {
                for (row, rule) in (0..).zip(table.rules()) {
                    uses[rule.arguments[place] as usize].push((symbol, place as u32, row));
                }
            }
        }
        uses
    }

    /// Ends a construction: sorts the rules, and numbers the states if their names will not do.
    fn finished(mut self) -> Self {
        self.tables.iter_mut().for_each(Table::sort);
        let mut seen = FxHashSet::default();
        let differ = self.names.iter().all(|name| seen.insert(name));
        self.names = self.names_without(|name| !differ || name.len() > MAX_MADE_NAME);
        self
    }
}

/// Holds a construction to its limits, and to a number of steps, since it may try far more
/// combinations than it keeps.
struct Effort<'a> {
    limits: &'a Limits,
    monitor: Monitor,
    steps: u64,
}

impl<'a> Effort<'a> {
    /// With the default of 50 million edges, that makes five billion steps.
    const STEPS_PER_EDGE: u64 = 100;

    fn new(limits: &'a Limits) -> Self {
        Self { limits, monitor: Monitor::new(limits), steps: 0 }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps += steps as u64;
        self.limits.admit_edges((self.steps / Self::STEPS_PER_EDGE) as usize)?;
        self.monitor.check(self.steps)
    }
}
