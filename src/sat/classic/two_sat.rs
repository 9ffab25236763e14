//! 2-SAT in linear time (Aspvall, Plass and Tarjan, 1979).
//!
//! The clause `a | b` is the edges `!a -> b` and `!b -> a`. There is no model exactly if a literal
//! shares a strongly connected component with its negation. Otherwise, of each variable, the
//! literal that comes later in topological order can be true.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::run::{Run, Values};
use crate::cnf::{Cnf, Lit};
use crate::limits::Stop;
use crate::sat::observe::Event;

pub(super) fn solve(clauses: &Cnf, run: &mut Run<'_>) -> Result<Values, Stop> {
    let codes = 2 * clauses.var_count();
    let mut graph = DiGraph::<(), ()>::with_capacity(codes, 2 * clauses.len());
    (0..codes).for_each(|_| _ = graph.add_node(()));
    let node = |lit: Lit| NodeIndex::new(lit.code());
    for clause in clauses.clauses() {
        run.work(1)?;
        let (Some(&a), Some(&b)) = (clause.first(), clause.last()) else {
            run.conflict(clause);
            run.prove(&[]);
            return Ok(None);
        };
        graph.add_edge(node(!a), node(b), ());
        graph.add_edge(node(!b), node(a), ());
    }
    // Components come with the last in topological order first. Kosaraju's needs no recursion.
    let mut values = vec![None; clauses.var_count()];
    for component in kosaraju_scc(&graph) {
        let mut lits: Vec<_> = component.iter().map(|node| Lit::from_code(node.index())).collect();
        lits.sort_unstable();
        run.work(lits.len())?;
        if values[lits[0].var().index()].is_some() {
            continue;
        }
        if lits.len() > 1 {
            run.tell([&lits], |[lits]| Event::Equivalent(lits));
        }
        if let Some(pair) = lits.windows(2).find(|pair| pair[0] == !pair[1]) {
            run.tell([&pair[..1]], |[lit]| Event::Paradox(lit[0].var()));
            run.prove(&pair[..1]);
            run.prove(&[]);
            return Ok(None);
        }
        run.tell([&lits], |[lits]| Event::Settle(lits));
        lits.iter().for_each(|lit| values[lit.var().index()] = Some(lit.is_positive()));
    }
    Ok(Some(values.into_iter().map(|value| value == Some(true)).collect()))
}
