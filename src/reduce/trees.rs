//! Emptiness, inclusion, equivalence and universality of tree automata.
//!
//! Each asks for a term that some automata accept and one does not. The explicit engine multiplies
//! the former, asks Horn clauses whether the product has a term at all, and then searches antichains.
//! SAT labels an unknown tree of growing size, and needs no product. Either finds a smallest witness.

mod unknown_tree;

use unknown_tree::UnknownTree;

use super::{Engine, Question, Search};
use crate::automata::trees::{Smallest, Term, TreeAutomaton};
use crate::cnf::{Cnf, Var};
use crate::limits::{Limits, Stop};
use crate::sat::classic::Method;
use crate::verdict::Verdict;

/// The most nodes that SAT tries, unless a bound is given.
const DEFAULT_NODES: usize = 40;
/// The first turn of each engine on an intersection. Each further one is four times as long.
const FIRST_TURN: u64 = 1 << 22;

/// What a search among terms found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeDecision {
    /// If the answer is no: a smallest term that shows it, unless that has more than
    /// [`MAX_WITNESS_NODES`](crate::automata::trees::MAX_WITNESS_NODES).
    pub witness: Option<Term>,
    /// If the answer is no: the nodes of that term. `u64::MAX` stands for that many or more.
    pub witness_nodes: Option<u64>,
    /// If it is left open: the number of nodes up to which there is no witness.
    pub bound: Option<usize>,
    /// The engine that answered.
    pub engine: Engine,
}

impl TreeDecision {
    /// No if there is a witness, even one too large to write; unknown at a bound; and else yes.
    pub fn answer(&self) -> Verdict {
        match (self.witness_nodes, self.bound) {
            (Some(_), _) => Verdict::No,
            (None, Some(_)) => Verdict::Unknown,
            (None, None) => Verdict::Yes,
        }
    }

    fn without_witness(bound: Option<usize>, engine: Engine) -> Self {
        Self { witness: None, witness_nodes: None, bound, engine }
    }

    fn refuted(Smallest { nodes, term }: Smallest, engine: Engine) -> Self {
        Self { witness: term, witness_nodes: Some(nodes), bound: None, engine }
    }
}

impl Question {
    /// Decides it for tree automata, over the symbols of them all. A bound counts nodes.
    ///
    /// # Errors
    /// At a limit.
    ///
    /// # Panics
    /// If the question does not take that many languages.
    pub fn decide_trees(
        self,
        automata: &[&TreeAutomaton],
        search: Search,
        limits: &Limits,
    ) -> Result<TreeDecision, Stop> {
        let alphabet = TreeAutomaton::alphabet_of(automata);
        let mut operands: Vec<_> =
            automata.iter().map(|own| own.widened(&alphabet).trimmed()).collect();
        operands.extend([TreeAutomaton::everything(&alphabet), TreeAutomaton::over(&alphabet)]);
        let mut decisions = Vec::new();
        for goal in self.goals(automata.len()) {
            let positives: Vec<_> = goal.positives.iter().map(|&index| &operands[index]).collect();
            decisions.push(decide(&positives, &operands[goal.negative], search, limits)?);
        }
        let rank = |own: &TreeDecision| {
            (own.witness_nodes.is_none(), own.witness_nodes, own.bound.is_none())
        };
        let decision = decisions.into_iter().min_by_key(rank).expect("every question has a goal");
        if let Some(term) = &decision.witness {
            let accepted: Vec<_> =
                automata.iter().map(|automaton| automaton.accepts(term)).collect();
            assert!(self.is_refuted_by(&accepted), "the witness {term} shows nothing");
        }
        Ok(decision)
    }
}

fn decide(
    positives: &[&TreeAutomaton],
    negative: &TreeAutomaton,
    search: Search,
    limits: &Limits,
) -> Result<TreeDecision, Stop> {
    let explicit = |limits: &Limits| {
        Ok(match (smallest_witness(positives, negative, limits)?, search.bound) {
            (None, _) => TreeDecision::without_witness(None, Engine::Explicit),
            (Some(found), Some(bound)) if found.nodes > bound as u64 => {
                TreeDecision::without_witness(Some(bound), Engine::Explicit)
            }
            (Some(found), _) => TreeDecision::refuted(found, Engine::Explicit),
        })
    };
    if search.engine == Engine::Explicit {
        return explicit(limits);
    }
    for automaton in positives.iter().filter(|_| search.engine == Engine::Sat) {
        if is_empty(automaton, limits)? {
            return Ok(TreeDecision::without_witness(None, Engine::Sat));
        }
    }
    let bound = search.bound.unwrap_or(DEFAULT_NODES);
    let mut tree = UnknownTree::new(positives, negative, search.seed);
    let mut by_sat = |limits: &Limits| {
        Ok(match tree.search(bound, limits)? {
            None => TreeDecision::without_witness(Some(bound), Engine::Sat),
            Some(term) => {
                let nodes = term.node_count() as u64;
                TreeDecision::refuted(Smallest { nodes, term: Some(term) }, Engine::Sat)
            }
        })
    };
    if search.engine == Engine::Sat {
        return by_sat(limits);
    }
    // Only a product can be too large for a small witness to be found in it.
    let (mut turn, mut takes_turns) = (FIRST_TURN, positives.len() > 1);
    loop {
        match explicit(&if takes_turns { limits.turn(turn) } else { limits.clone() }) {
            Err(Stop::Size) => return by_sat(limits),
            Err(Stop::Ticks) if takes_turns && turn < limits.tick_budget() => {}
            other => return other,
        }
        match by_sat(&limits.turn(turn)) {
            Ok(decision) if decision.answer() == Verdict::No => return Ok(decision),
            Ok(_) | Err(Stop::Size) => takes_turns = false,
            Err(Stop::Ticks) => turn = turn.saturating_mul(4),
            Err(stop) => return Err(stop),
        }
    }
}

fn smallest_witness(
    positives: &[&TreeAutomaton],
    negative: &TreeAutomaton,
    limits: &Limits,
) -> Result<Option<Smallest>, Stop> {
    let mut product = positives[0].clone();
    for factor in &positives[1..] {
        product = product.intersection(factor, limits)?;
    }
    if is_empty(&product, limits)? {
        assert_eq!(product.trimmed().state_count(), 0, "two methods disagree on emptiness");
        return Ok(None);
    }
    product.smallest_outside(negative, limits)
}

/// A rule says that some term has its target if some have its arguments, and no term is said to have an
/// accepting state. These Horn clauses have a model exactly if the language is empty.
fn is_empty(automaton: &TreeAutomaton, limits: &Limits) -> Result<bool, Stop> {
    let inhabited = |state: u32| Var::new(state as usize).positive();
    let rules = automaton.rules().map(|(_, rule)| {
        let premises = rule.arguments.iter().map(|&state| !inhabited(state));
        premises.chain([inhabited(rule.to)]).collect()
    });
    let denials = automaton.accepting_states().map(|state| vec![!inhabited(state)]);
    let clauses: Cnf = rules.chain(denials).collect();
    Method::Horn.solve(&clauses, limits).expect("the clauses are Horn").answer.decided()
}
