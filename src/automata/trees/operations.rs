//! Boolean operations on tree automata, trimming, and finiteness.
//!
//! An operation on two automata works over the symbols of both.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Alphabet, Effort, State, Table, TreeAutomaton};
use crate::limits::{Limits, Stop};

impl TreeAutomaton {
    /// The symbols of them all.
    pub(crate) fn alphabet_of(automata: &[&Self]) -> Alphabet {
        automata.iter().flat_map(|automaton| automaton.alphabet.iter().cloned()).collect()
    }

    /// The automaton of all terms.
    pub(crate) fn everything(alphabet: &Alphabet) -> Self {
        let mut all = Self::over(alphabet);
        let state = all.add_state("any".to_owned(), true);
        all.tables.iter_mut().for_each(|table| table.push(vec![state; table.rank()], state));
        all
    }

    /// The same language, over an alphabet that includes its own.
    pub(crate) fn widened(&self, alphabet: &Alphabet) -> Self {
        let table = |symbol: &(String, usize)| match self.alphabet.get_index_of(symbol) {
            Some(own) => self.tables[own].clone(),
            None => Table::new(symbol.1),
        };
        let (names, accepting) = (self.names.clone(), self.accepting.clone());
        let tables = alphabet.iter().map(table).collect();
        Self { alphabet: alphabet.clone(), tables, names, accepting }
    }

    fn aligned(&self, other: &Self) -> [Self; 2] {
        let alphabet = Self::alphabet_of(&[self, other]);
        [self, other].map(|automaton| automaton.widened(&alphabet))
    }

    /// The terms that either accepts.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        let [mut union, other] = self.aligned(other);
        let shift = union.state_count() as State;
        union.names.extend_from_slice(&other.names);
        union.accepting.extend_from_slice(&other.accepting);
        for (symbol, rule) in other.rules() {
            union.tables[symbol].push(rule.arguments.iter().map(|q| q + shift), rule.to + shift);
        }
        union.finished()
    }

    /// The terms that both accept. Its states are the pairs that some term can have.
    ///
    /// # Errors
    /// At a limit.
    pub fn intersection(&self, other: &Self, limits: &Limits) -> Result<Self, Stop> {
        let [a, b] = self.aligned(other).map(|automaton| automaton.trimmed());
        let (mut product, mut effort) = (Self::over(&a.alphabet), Effort::new(limits));
        let mut pairs = IndexSet::<(State, State), FxBuildHasher>::default();
        for (symbol, x) in a.rules().filter(|(_, rule)| rule.arguments.is_empty()) {
            for y in b.tables[symbol].rules() {
                product.tables[symbol].push([], pairs.insert_full((x.to, y.to)).0 as State);
                limits.admit(pairs.len())?;
            }
        }
        let (uses_a, uses_b) = (a.uses(), b.uses());
        let (mut newest, mut cells, mut arguments) = (0, 0, Vec::new());
        while let Some(&(p, q)) = pairs.get_index(newest) {
            let theirs = &uses_b[q as usize];
            for &(symbol, place, row) in &uses_a[p as usize] {
                let start = theirs.partition_point(|&(s, p, _)| (s, p) < (symbol, place));
                let alike =
                    theirs[start..].iter().take_while(|&&(s, p, _)| (s, p) == (symbol, place));
                let (symbol, place) = (symbol as usize, place as usize);
                let x = a.tables[symbol].rule(row as usize);
                for y in alike.map(|found| b.tables[symbol].rule(found.2 as usize)) {
                    // A pair of rules is taken once: at the first place of its newest argument.
                    let known = x.arguments.iter().zip(y.arguments).enumerate().map_while(
                        |(at, (&p, &q))| {
                            let pair = pairs.get_index_of(&(p, q))?;
                            (pair < newest + usize::from(at >= place)).then_some(pair as State)
                        },
                    );
                    arguments.clear();
                    arguments.extend(known);
                    effort.spend(arguments.len() + 1)?;
                    if arguments.len() == x.arguments.len() {
                        let to = pairs.insert_full((x.to, y.to)).0 as State;
                        product.tables[symbol].push(arguments.iter().copied(), to);
                        cells += arguments.len();
                    }
                }
                limits.admit_edges(cells)?;
            }
            limits.admit(pairs.len())?;
            newest += 1;
        }
        for (p, q) in pairs {
            let is_accepting = a.accepting[p as usize] && b.accepting[q as usize];
            product.add_state(format!("{}.{}", a.name(p), b.name(q)), is_accepting);
        }
        Ok(product.finished())
    }

    /// The terms over its symbols that it does not accept.
    ///
    /// # Errors
    /// At a limit.
    pub fn complement(&self, limits: &Limits) -> Result<Self, Stop> {
        let mut complement = self.minimize(limits)?.completed(limits)?;
        complement.accepting.iter_mut().for_each(|is_accepting| *is_accepting ^= true);
        Ok(complement)
    }

    /// The terms that it accepts and `other` does not.
    ///
    /// # Errors
    /// At a limit.
    pub fn difference(&self, other: &Self, limits: &Limits) -> Result<Self, Stop> {
        let [own, other] = self.aligned(other);
        Ok(own.intersection(&other.complement(limits)?, limits)?.trimmed())
    }

    /// The terms that just one of the two accepts.
    ///
    /// # Errors
    /// At a limit.
    pub fn symmetric_difference(&self, other: &Self, limits: &Limits) -> Result<Self, Stop> {
        Ok(self.difference(other, limits)?.union(&other.difference(self, limits)?))
    }

    /// The same language with a rule for every left side. What was missing leads to a dead state.
    ///
    /// # Errors
    /// At a limit: a symbol of rank k needs n^k rules for n states.
    pub fn completed(&self, limits: &Limits) -> Result<Self, Stop> {
        let mut complete = self.clone();
        if self.is_complete() {
            return Ok(complete);
        }
        let (dead, mut effort) =
            (complete.add_state("dead".to_owned(), false), Effort::new(limits));
        let cells =
            |rank: usize| (dead as usize + 1).saturating_pow(rank as u32).saturating_mul(rank);
        limits
            .admit_edges(self.symbols().map(|own| cells(own.1)).fold(0, usize::saturating_add))?;
        for (table, given) in complete.tables.iter_mut().zip(&self.tables) {
            let (mut arguments, mut given) = (vec![0; table.rank()], given.rules().peekable());
            loop {
                effort.spend(1)?;
                let same = std::iter::from_fn(|| given.next_if(|rule| rule.arguments == arguments));
                if same.count() == 0 {
                    table.push(arguments.iter().copied(), dead);
                }
                let Some(place) = arguments.iter().rposition(|&state| state < dead) else { break };
                arguments[place] += 1;
                arguments[place + 1..].fill(0);
            }
        }
        Ok(complete.finished())
    }

    /// The same language, with only the states that occur in the run of some accepted term.
    #[must_use]
    pub fn trimmed(&self) -> Self {
        let is_reached = self.bottom_up();
        let mut sources = vec![Vec::new(); self.state_count()];
        for (_, rule) in self.rules() {
            if rule.arguments.iter().all(|&state| is_reached[state as usize]) {
                sources[rule.to as usize].extend_from_slice(rule.arguments);
            }
        }
        let mut is_useful = vec![false; self.state_count()];
        let mut pending: Vec<_> =
            self.accepting_states().filter(|&state| is_reached[state as usize]).collect();
        while let Some(state) = pending.pop() {
            is_useful[state as usize] = true;
            pending.append(&mut sources[state as usize]);
        }
        self.mapped(|state| is_useful[state as usize].then_some(state))
    }

    /// Which states some term can have.
    fn bottom_up(&self) -> Vec<bool> {
        let mut missing: Vec<_> =
            self.tables.iter().map(|table| vec![table.rank(); table.len()]).collect();
        let constants = self.rules().filter(|(_, rule)| rule.arguments.is_empty());
        let mut pending: Vec<_> = constants.map(|(_, rule)| rule.to).collect();
        let (uses, mut is_reached) = (self.uses(), vec![false; self.state_count()]);
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut is_reached[state as usize], true) {
                continue;
            }
            for &(symbol, _, row) in &uses[state as usize] {
                let missing = &mut missing[symbol as usize][row as usize];
                *missing -= 1;
                if *missing == 0 {
                    pending.push(self.tables[symbol as usize].rule(row as usize).to);
                }
            }
        }
        is_reached
    }

    /// Merges the states of each class, a number below the count of states, and drops those of none.
    pub(super) fn mapped(&self, class_of: impl Fn(State) -> Option<u32>) -> Self {
        let (mut result, mut numbers) =
            (Self::over(&self.alphabet), vec![None; self.state_count()]);
        let number = |state| {
            let new =
                || result.add_state(self.name(state).to_owned(), self.accepting[state as usize]);
            Some(*numbers[class_of(state)? as usize].get_or_insert_with(new))
        };
        let images: Vec<_> = self.states().map(number).collect();
        for (symbol, rule) in self.rules() {
            let arguments = rule.arguments.iter().map(|&state| images[state as usize]);
            if let Some(to) = images[rule.to as usize]
                && arguments.clone().all(|image| image.is_some())
            {
                result.tables[symbol].push(arguments.flatten(), to);
            }
        }
        result.tables.iter_mut().for_each(Table::sort);
        result
    }

    /// Whether it accepts only finitely many terms, which is when no useful state lies below itself.
    #[must_use]
    pub fn is_finite(&self) -> bool {
        let useful = self.trimmed();
        let edges = useful
            .rules()
            .flat_map(|(_, rule)| rule.arguments.iter().map(move |&argument| (argument, rule.to)));
        let graph = petgraph::graph::DiGraph::<(), ()>::from_edges(edges);
        petgraph::algo::toposort(&graph, None).is_ok()
    }
}
