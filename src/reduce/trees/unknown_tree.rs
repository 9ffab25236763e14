//! An unknown tree of growing size, labelled with symbols and states by SAT.
//!
//! The nodes 1, 2, ... are in postfix order: each takes its children off a stack, and is pushed. 0 is
//! the bottom of the stack. `at[i, k, j]` says that j lies k below the top when i comes, and `on[i, j]`
//! that i is pushed onto j:
//!
//! ```text
//! at[i, 0, i - 1]      at[i, k, j] & on[j, l] -> at[i, k + 1, l]
//! rank[i, k] & at[i, k, j] -> on[i, j]      rank[i, r] -> !at[i, k, 0],  for k < r
//! ```
//!
//! `has[i, q]` gives node i the state q, and `child[i, k, q]` gives it to the node k below the top. In an
//! automaton that is to accept, a state needs a rule whose arguments the children have. In the one that
//! is to reject, such a rule forces the state. Node n is the root if it lies on no node.

use crate::automata::trees::{Term, TreeAutomaton};
use crate::cnf::{ClauseSink, Lit};
use crate::encode::exactly_one;
use crate::limits::{Limits, Stop};
use crate::sat::{Options, Solver};

struct Node {
    symbols: Vec<Lit>,
    /// By the node beneath.
    on: Vec<Lit>,
    /// By automaton and state.
    has: Vec<Vec<Lit>>,
    is_root: Lit,
}

pub(super) struct UnknownTree<'a> {
    /// The last is the one to reject.
    automata: Vec<&'a TreeAutomaton>,
    /// The highest rank of a symbol that the first automaton has a rule for.
    rank: usize,
    solver: Solver,
    nodes: Vec<Node>,
    /// No witness has up to so many nodes.
    cleared: usize,
    clauses: usize,
}

impl<'a> UnknownTree<'a> {
    /// The automata have the same alphabet.
    pub fn new(positives: &[&'a TreeAutomaton], negative: &'a TreeAutomaton, seed: u64) -> Self {
        let used = positives[0].tables.iter().filter(|table| table.len() > 0);
        Self {
            automata: [positives, &[negative]].concat(),
            rank: used.map(crate::automata::trees::Table::rank).max().unwrap_or(0),
            solver: Solver::with_options(Options::default().seed(seed)),
            nodes: Vec::new(),
            cleared: 0,
            clauses: 0,
        }
    }

    /// A smallest witness of up to `bound` nodes. After a stop, another call goes on from there.
    pub fn search(&mut self, bound: usize, limits: &Limits) -> Result<Option<Term>, Stop> {
        while self.cleared < bound {
            limits.check()?;
            if self.nodes.len() == self.cleared {
                let clauses = self.clauses + self.clauses_of_next_node();
                limits.admit_edges(clauses)?;
                self.clauses = clauses;
                self.add_node();
            }
            let is_root = self.nodes[self.cleared].is_root;
            if self.solver.solve_within(&[is_root], limits).decided()? {
                return Ok(Some(self.decode()));
            }
            self.solver.add_clause(&[!is_root]);
            self.cleared += 1;
        }
        Ok(None)
    }

    fn clauses_of_next_node(&self) -> usize {
        let earlier = self.nodes.len() + 1;
        let depth = self.rank.min(earlier);
        let of = |own: &&TreeAutomaton| {
            let rules = own.tables.iter().map(|table| table.len() * (table.rank() + 1));
            own.state_count() * (depth * earlier + 1) + rules.sum::<usize>()
        };
        self.automata.iter().map(of).sum::<usize>() + depth * earlier * earlier / 2
    }

    fn fresh(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.solver.new_var().positive()).collect()
    }

    fn add_node(&mut self) {
        let (tables, earlier) = (&self.automata[0].tables, self.nodes.len());
        let depth = self.rank.min(earlier);
        let (symbols, ranks) = (self.fresh(tables.len()), self.fresh(depth + 1));
        exactly_one(&mut self.solver, &symbols);
        for (table, &symbol) in tables.iter().zip(&symbols) {
            let rank = ranks.get(table.rank()).copied();
            self.solver.add_clause(&[!symbol].into_iter().chain(rank).collect::<Vec<_>>());
        }
        let at: Vec<_> = (0..=depth).map(|k| self.fresh(earlier + 1 - k)).collect();
        let on = self.fresh(earlier + 1);
        self.solver.add_clause(&[at[0][earlier]]);
        at[0][..earlier].iter().for_each(|&other| self.solver.add_clause(&[!other]));
        for (k, here) in at.iter().enumerate() {
            ranks[k + 1..].iter().for_each(|&rank| self.solver.add_clause(&[!rank, !here[0]]));
            for (&is_here, &is_beneath) in here.iter().zip(&on) {
                self.solver.add_clause(&[!ranks[k], !is_here, is_beneath]);
            }
            let Some(deeper) = at.get(k + 1) else { break };
            for (&is_here, node) in here[1..].iter().zip(&self.nodes) {
                for (&is_beneath, &is_deeper) in node.on.iter().zip(deeper) {
                    self.solver.add_clause(&[!is_here, !is_beneath, is_deeper]);
                }
            }
        }
        let is_root = self.solver.new_var().positive();
        on[1..].iter().for_each(|&other| self.solver.add_clause(&[!is_root, !other]));
        let has = (0..self.automata.len())
            .map(|index| self.label(index, &symbols, &at[..depth], is_root));
        let has = has.collect();
        self.nodes.push(Node { symbols, on, has, is_root });
    }

    /// The states of the new node in one automaton.
    fn label(&mut self, index: usize, symbols: &[Lit], at: &[Vec<Lit>], is_root: Lit) -> Vec<Lit> {
        let (automaton, rejects) = (self.automata[index], index + 1 == self.automata.len());
        let has = self.fresh(automaton.state_count());
        let children: Vec<_> = at.iter().map(|_| self.fresh(has.len())).collect();
        for (here, child) in at.iter().zip(&children) {
            for (&is_here, node) in here[1..].iter().zip(&self.nodes) {
                for (&seen, &own) in child.iter().zip(&node.has[index]) {
                    let [from, to] = if rejects { [own, seen] } else { [seen, own] };
                    self.solver.add_clause(&[!is_here, !from, to]);
                }
            }
        }
        let mut reasons: Vec<_> = has.iter().map(|&state| vec![!state]).collect();
        for (symbol, rule) in automaton.rules().filter(|(_, rule)| rule.arguments.len() <= at.len())
        {
            let arguments = rule.arguments.iter().rev().zip(&children);
            let premises = arguments.map(|(&q, child)| child[q as usize]).chain([symbols[symbol]]);
            if rejects {
                let clause: Vec<_> =
                    premises.map(|lit| !lit).chain([has[rule.to as usize]]).collect();
                self.solver.add_clause(&clause);
            } else {
                let applies = self.solver.new_var().positive();
                premises.for_each(|premise| self.solver.add_clause(&[!applies, premise]));
                reasons[rule.to as usize].push(applies);
            }
        }
        let accepting = automaton.accepting_states().map(|state| has[state as usize]);
        if rejects {
            accepting.for_each(|state| self.solver.add_clause(&[!is_root, !state]));
        } else {
            reasons.iter().for_each(|clause| self.solver.add_clause(clause));
            self.solver.add_clause(&accepting.chain([!is_root]).collect::<Vec<_>>());
        }
        has
    }

    fn decode(&self) -> Term {
        let (alphabet, mut stack) = (&self.automata[0].alphabet, Vec::<Vec<u32>>::new());
        for node in &self.nodes {
            let is_chosen = |&lit: &Lit| self.solver.value(lit) == Some(true);
            let symbol = node.symbols.iter().position(is_chosen).expect("a node has a symbol");
            let children = stack.split_off(stack.len() - alphabet[symbol].1);
            stack.push([symbol as u32].into_iter().chain(children.concat()).collect());
        }
        Term::new(alphabet, stack.concat())
    }
}
