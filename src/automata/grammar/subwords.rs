//! The subwords and the superwords of a context-free language, as finite automata.
//!
//! Both are regular, by Higman's lemma. Each node of the grammar gets a smallest automaton, after the nodes that
//! it derives.

use super::{Binary, Grammar, Node, NodeId, components, gather, membership};
use crate::automata::{Class, Nfa};
use crate::limits::{Limits, Stop};

/// Keeps automata small, and holds all that it has seen, together, to the limit on states.
struct Shrinker<'a> {
    limits: &'a Limits,
    states: usize,
}

impl Shrinker<'_> {
    fn shrink(&mut self, nfa: &Nfa) -> Result<Nfa, Stop> {
        let small = nfa.minimize(self.limits)?.trim(self.limits)?;
        self.states += small.state_count();
        self.limits.admit(self.states).and(self.limits.check())?;
        Ok(small)
    }
}

fn one_of(class: &Class) -> Nfa {
    let mut nfa = Nfa::new();
    let [from, to] = [true, false].map(|is_start| nfa.add_state(is_start, !is_start) as u32);
    nfa.link_through(from, vec![class.clone()], to);
    nfa
}

impl Binary<'_> {
    /// From each useful node to its useful children.
    fn useful_edges(&self) -> Vec<(NodeId, NodeId)> {
        let is_useful = |node: &NodeId| self.context(*node).is_some();
        let edges = self.all().filter(is_useful).flat_map(|node| {
            self.node(node).children().into_iter().filter(is_useful).map(move |child| (node, child))
        });
        edges.collect()
    }

    fn class_of(&self, node: NodeId) -> Class {
        match *self.node(node) {
            Node::Terminal(terminal) => {
                self.grammar.vocabulary.terminals[terminal as usize].clone()
            }
            _ => Class::default(),
        }
    }
}

impl Grammar {
    /// What is left of its words when any symbols are deleted (Courcelle, 1991).
    ///
    /// Nodes that derive each other have the same subwords: any of the symbols that a round trip can leave on its
    /// left, a subword of a way out, and any of those that it can leave on its right.
    ///
    /// # Errors
    /// At a limit: the automaton can be exponentially larger.
    pub fn subwords(&self, limits: &Limits) -> Result<Nfa, Stop> {
        let (form, mut shrinker) = (Binary::new(self), Shrinker { limits, states: 0 });
        let edges = form.useful_edges();
        let symbols =
            gather(form.all().map(|node| form.class_of(node)).collect(), &edges, Class::union);
        let parts = components(form.nodes.len(), edges);
        let homes = membership(&parts);
        let mut closures = Vec::<Nfa>::new();
        for members in &parts {
            // There is none yet for a member of this part.
            let below = |node: NodeId| closures.get(homes[node as usize] as usize);
            let (mut left, mut exits, mut right) = (Class::default(), Nfa::new(), Class::default());
            for &node in members.iter().filter(|&&node| form.context(node).is_some()) {
                match *form.node(node) {
                    Node::Empty => exits = Nfa::of_word(&[]),
                    Node::Terminal(_) => exits = one_of(&form.class_of(node)).subwords(),
                    Node::Choice(_, ref own) => {
                        let useful = own.iter().filter(|&&child| form.context(child).is_some());
                        for closure in useful.filter_map(|&child| below(child)) {
                            exits = shrinker.shrink(&exits.union(closure))?;
                        }
                    }
                    Node::Pair(a, b) => match (below(a), below(b)) {
                        (Some(first), Some(second)) => exits = first.concat(second),
                        (Some(_), None) => left.include(&symbols[a as usize]),
                        (None, Some(_)) => right.include(&symbols[b as usize]),
                        (None, None) => left.include(&symbols[node as usize]),
                    },
                }
            }
            let closure = Nfa::universal(&left).concat(&exits).concat(&Nfa::universal(&right));
            closures.push(shrinker.shrink(&closure)?);
        }
        Ok(closures[homes[self.start as usize] as usize].over(&self.vocabulary.alphabet()))
    }

    /// What becomes of its words when any symbols of `alphabet`, or of its own, are inserted.
    ///
    /// It is the least solution of the grammar's equations. That is reached after finitely many rounds, since a
    /// tree with a variable twice on a path gives only a superword of another tree's word.
    ///
    /// # Errors
    /// At a limit: the automaton can be exponentially larger.
    pub fn superwords(&self, alphabet: &Class, limits: &Limits) -> Result<Nfa, Stop> {
        let (form, mut shrinker) = (Binary::new(self), Shrinker { limits, states: 0 });
        let alphabet = alphabet.union(&self.vocabulary.alphabet());
        let mut closures = vec![Nfa::new(); form.nodes.len()];
        for members in components(form.nodes.len(), form.useful_edges()) {
            let mut has_grown = form.context(members[0]).is_some();
            while std::mem::take(&mut has_grown) {
                for &node in &members {
                    let of = |child: NodeId| &closures[child as usize];
                    let closure = match *form.node(node) {
                        Node::Empty => Nfa::universal(&alphabet),
                        Node::Terminal(_) => {
                            one_of(&form.class_of(node)).over(&alphabet).superwords()
                        }
                        Node::Pair(a, b) => shrinker.shrink(&of(a).concat(of(b)))?,
                        Node::Choice(_, ref own) => {
                            own.iter().try_fold(Nfa::new(), |all, &child| {
                                shrinker.shrink(&all.union(of(child)))
                            })?
                        }
                    };
                    let gained = || closure.difference(of(node), limits)?.trim(limits);
                    has_grown |= members.len() > 1 && gained()?.state_count() > 0;
                    closures[node as usize] = closure;
                }
            }
        }
        Ok(closures[self.start as usize].over(&alphabet))
    }
}
