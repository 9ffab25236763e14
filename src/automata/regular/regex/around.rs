//! Removes look-ahead and look-behind, however they are nested.
//!
//! A state of the result is a state of the pattern in a context. For each look-behind, the context has the
//! states that the word so far leads to from any of its places, so its truth is known. The truth of a
//! look-ahead is guessed where it is needed, and the context then holds the rest of the word to that: of each
//! owed set of states, one must come to accept, and of the banned states none may.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::thompson::{Guard, Thompson};
use crate::automata::regular::{Nfa, State, Table};
use crate::automata::{Letter, Letters};
use crate::limits::{Limits, Stop};
use crate::util::sorted;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Context {
    /// By assertion.
    behind: Vec<Vec<State>>,
    owed: Vec<Vec<State>>,
    banned: Vec<State>,
}

/// Assertions, in order, each with the truth that it is to have at one place of the word.
type Demands = Vec<(u32, bool)>;

/// A look-ahead whose truth has not been guessed.
struct Unguessed(u32);

/// What may follow a place: whether the end may, and for each letter the contexts after it.
#[derive(Default)]
struct Sequel {
    may_end: bool,
    contexts: Vec<Vec<u32>>,
}

struct Resolver<'a> {
    pattern: &'a Thompson,
    letters: &'a Letters,
    /// Each label's letters.
    spelled: Vec<Vec<Letter>>,
    contexts: IndexSet<Context, FxBuildHasher>,
    sequels: FxHashMap<(u32, Demands), Rc<Sequel>>,
    work: usize,
    limits: &'a Limits,
}

pub(super) fn resolve(pattern: &Thompson, limits: &Limits) -> Result<Nfa, Stop> {
    let nfa = &pattern.nfa;
    let (letters, spelled) =
        Letters::new(&nfa.declared, &nfa.labels.iter().collect::<Vec<_>>(), limits)?;
    let first =
        Context { behind: vec![Vec::new(); pattern.assertions.len()], ..Context::default() };
    let (contexts, sequels) = ([first].into_iter().collect(), FxHashMap::default());
    let mut resolver =
        Resolver { pattern, letters: &letters, spelled, contexts, sequels, work: 0, limits };
    let (table, _) = Table::explore([(nfa.starts[0], 0)], limits, |&(state, context), moves| {
        resolver.expand(state, context, moves)
    })?;
    Ok(table.to_nfa(&letters, |_| String::new()))
}

impl Resolver<'_> {
    fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work;
        self.limits.admit_edges(self.work / 4)?;
        self.limits.due().map_or(Ok(()), Err)
    }

    /// Follows the empty-word moves from `start`, collecting what their guards demand, and then lists the
    /// moves on letters. Gives whether the word may end here.
    fn expand(
        &mut self,
        start: State,
        context: u32,
        moves: &mut Vec<(Letter, (State, u32))>,
    ) -> Result<bool, Stop> {
        let Thompson { nfa, guards, .. } = self.pattern;
        let (mut open, mut seen) = (vec![(start, Demands::new())], FxHashSet::default());
        let mut accepts = false;
        while let Some((state, mut demands)) = open.pop() {
            if let Some(Guard::Around(assertion, truth)) = guards[state as usize] {
                match demands.binary_search_by_key(&assertion, |demand| demand.0) {
                    Ok(place) if demands[place].1 != truth => continue,
                    Ok(_) => {}
                    Err(place) => demands.insert(place, (assertion, truth)),
                }
            }
            if !seen.insert((state, demands.clone())) {
                continue;
            }
            self.limits.admit(seen.len())?;
            if nfa.accepting[state as usize] {
                accepts |= self.sequel(context, &demands)?.may_end;
            }
            for &(label, to) in &nfa.edges[state as usize] {
                let Some(label) = label else {
                    open.push((to, demands.clone()));
                    continue;
                };
                let sequel = self.sequel(context, &demands)?;
                for &letter in &self.spelled[label as usize] {
                    let contexts = &sequel.contexts[letter as usize];
                    moves.extend(contexts.iter().map(|&next| (letter, (to, next))));
                }
            }
        }
        self.spend(seen.len())?;
        Ok(accepts)
    }

    fn sequel(&mut self, context: u32, demands: &Demands) -> Result<Rc<Sequel>, Stop> {
        let key = (context, demands.clone());
        if let Some(known) = self.sequels.get(&key) {
            return Ok(known.clone());
        }
        let mut truths = vec![None; self.pattern.assertions.len()];
        for &(assertion, truth) in demands {
            truths[assertion as usize] = Some(truth);
        }
        let mut sequel = Sequel { may_end: false, contexts: vec![Vec::new(); self.letters.len()] };
        let mut guesses = vec![truths];
        while let Some(truths) = guesses.pop() {
            self.spend(truths.len())?;
            match self.settle(&self.contexts[context as usize], truths.clone()) {
                Ok(Some(settled)) => self.add_steps(&settled, &mut sequel)?,
                Ok(None) => {}
                Err(Unguessed(assertion)) => guesses.extend([false, true].map(|truth| {
                    let mut truths = truths.clone();
                    truths[assertion as usize] = Some(truth);
                    truths
                })),
            }
        }
        Ok(self.sequels.entry(key).or_insert(Rc::new(sequel)).clone())
    }

    fn add_steps(&mut self, settled: &Context, sequel: &mut Sequel) -> Result<(), Stop> {
        sequel.may_end |= settled.owed.is_empty();
        let size =
            settled.behind.iter().chain(&settled.owed).flatten().count() + settled.banned.len();
        self.spend((1 + size + settled.behind.len()) * self.letters.len())?;
        for letter in self.letters.all() {
            let step = |states: &Vec<State>| self.step(states, letter);
            let next = Context {
                behind: settled.behind.iter().map(step).collect(),
                owed: sorted(settled.owed.iter().map(step).collect()),
                banned: step(&settled.banned),
            };
            if !next.owed.iter().any(Vec::is_empty) {
                sequel.contexts[letter as usize].push(self.contexts.insert_full(next).0 as u32);
            }
        }
        Ok(())
    }

    /// The context with its sets closed under empty-word moves, and with what these truths add to it; `None`
    /// if they cannot hold.
    fn settle(
        &self,
        context: &Context,
        mut truths: Vec<Option<bool>>,
    ) -> Result<Option<Context>, Unguessed> {
        let accepts = |states: &[State]| {
            states.iter().any(|&state| self.pattern.nfa.accepting[state as usize])
        };
        let Context { mut behind, mut owed, mut banned } = context.clone();
        // Inner assertions come first, so a look-behind finds those inside it decided.
        for (index, assertion) in self.pattern.assertions.iter().enumerate() {
            match truths[index] {
                demanded if assertion.is_behind => {
                    behind[index].push(assertion.entry);
                    behind[index] = self.close(&behind[index], &truths)?;
                    truths[index] = Some(accepts(&behind[index]));
                    if demanded.is_some() && demanded != truths[index] {
                        return Ok(None);
                    }
                }
                Some(true) => owed.push(vec![assertion.entry]),
                Some(false) => banned.push(assertion.entry),
                None => {}
            }
        }
        let banned = self.close(&banned, &truths)?;
        if accepts(&banned) {
            return Ok(None);
        }
        let closed = owed.iter().map(|states| self.close(states, &truths));
        let mut owed = closed.collect::<Result<Vec<_>, _>>()?;
        owed.retain(|states| !accepts(states));
        Ok(Some(Context { behind, owed, banned }))
    }

    fn close(&self, states: &[State], truths: &[Option<bool>]) -> Result<Vec<State>, Unguessed> {
        let mut closure: IndexSet<_, FxBuildHasher> = states.iter().copied().collect();
        let mut next = 0;
        while let Some(&state) = closure.get_index(next) {
            next += 1;
            if let Some(Guard::Around(assertion, truth)) = self.pattern.guards[state as usize]
                && truths[assertion as usize].ok_or(Unguessed(assertion))? != truth
            {
                continue;
            }
            let edges = &self.pattern.nfa.edges[state as usize];
            closure.extend(edges.iter().filter(|edge| edge.0.is_none()).map(|edge| edge.1));
        }
        Ok(closure.into_iter().collect())
    }

    fn step(&self, states: &[State], letter: Letter) -> Vec<State> {
        let reads = |label: u32| self.spelled[label as usize].binary_search(&letter).is_ok();
        let edges = states.iter().flat_map(|&state| &self.pattern.nfa.edges[state as usize]);
        sorted(edges.filter(|edge| edge.0.is_some_and(reads)).map(|edge| edge.1).collect())
    }
}
