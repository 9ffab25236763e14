//! Thompson's construction (1968).
//!
//! Running postfix code keeps a stack of fragments, each a run of states at the end of one automaton; so a
//! fragment can be copied for a repeat, or taken out whole for an intersection or a complement.
//!
//! Stored certificates name the states that come of this, so their order must stay as it is.

use indexmap::{IndexMap, IndexSet};
use regex_syntax::hir::Look;

use super::{Greed, Op, around, looks};
use crate::automata::Class;
use crate::automata::regular::{Nfa, State};
use crate::limits::{Limits, Stop};

/// An automaton with empty-word moves, some of which have a condition. A state's edges are in the order in
/// which a backtracking engine tries them. The bodies of the assertions follow the pattern's own states.
pub(super) struct Thompson {
    pub nfa: Nfa,
    /// For each state that has one, the condition on its way out, which is its only edge.
    pub guards: Vec<Option<Guard>>,
    /// Each comes after those inside it.
    pub assertions: Vec<Assertion>,
    /// For each operand and operator, where its fragment was entered and left when it was built.
    pub parts: Vec<[State; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Guard {
    /// The code of a [`Look`], which itself cannot be hashed.
    Look(u32),
    /// An assertion, and the truth that it must have.
    Around(u32, bool),
}

/// That some path from `entry` to an accepting state reads what comes next, or what came last.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Assertion {
    pub entry: State,
    pub is_behind: bool,
}

/// A fragment on its own, its states numbered from 0.
#[derive(PartialEq, Eq, Hash)]
struct Body {
    edges: Vec<Vec<(Option<u32>, State)>>,
    guards: Vec<Option<Guard>>,
    exit: State,
}

/// The states from `first` on, to be entered at `entry` and left at `exit`.
#[derive(Clone, Copy)]
struct Fragment {
    first: State,
    entry: State,
    exit: State,
}

struct Builder<'a> {
    nfa: Nfa,
    guards: Vec<Option<Guard>>,
    /// Each with the number of states of those before it, by which its assertions know its own.
    bodies: IndexMap<Body, State>,
    assertions: IndexSet<Assertion>,
    limits: &'a Limits,
}

impl Thompson {
    pub fn new(code: &[Op], alphabet: &Class, limits: &Limits) -> Result<Self, Stop> {
        let nfa = Nfa { declared: alphabet.clone(), ..Nfa::new() };
        let (guards, bodies, assertions) = Default::default();
        let mut builder = Builder { nfa, guards, bodies, assertions, limits };
        let (mut stack, mut parts) = (Vec::new(), Vec::new());
        for op in code {
            let fragment = builder
                .apply(op, || stack.pop().expect("the parser gives each operator its operands"))?;
            stack.push(fragment);
            parts.push([fragment.entry, fragment.exit]);
        }
        let Builder { mut nfa, mut guards, bodies, assertions, .. } = builder;
        nfa.starts = vec![stack[0].entry];
        nfa.accept([stack[0].exit]);
        let own = nfa.state_count() as State;
        for (body, offset) in bodies {
            for edges in body.edges {
                let state = nfa.state(String::new());
                nfa.edges[state as usize] =
                    edges.into_iter().map(|(label, to)| (label, own + offset + to)).collect();
            }
            nfa.accept([own + offset + body.exit]);
            guards.extend(body.guards);
        }
        let placed = |assertion: Assertion| Assertion { entry: own + assertion.entry, ..assertion };
        Ok(Self { nfa, guards, assertions: assertions.into_iter().map(placed).collect(), parts })
    }

    /// An ordinary automaton. A pattern with look-around has its anchors as look-around too.
    pub fn without_guards(self, limits: &Limits) -> Result<Nfa, Stop> {
        if !self.assertions.is_empty() {
            return around::resolve(&self, limits);
        }
        let look = |guard: &Option<Guard>| match *guard {
            Some(Guard::Look(code)) => Look::from_repr(code),
            _ => None,
        };
        let looks: Vec<_> = self.guards.iter().map(look).collect();
        if looks.iter().any(Option::is_some) {
            return looks::resolve(&self.nfa, &looks, limits);
        }
        Ok(self.nfa)
    }
}

impl Builder<'_> {
    fn state(&mut self) -> Result<State, Stop> {
        // Most of these states go with the empty-word moves.
        self.limits.admit(self.nfa.state_count() / 4)?;
        self.guards.push(None);
        Ok(self.nfa.state(String::new()))
    }

    fn join(&mut self, pairs: &[(State, State)]) {
        pairs.iter().for_each(|&(from, to)| self.nfa.link(from, None, to));
    }

    fn edge(&mut self, class: Option<Class>) -> Result<Fragment, Stop> {
        let (entry, exit) = (self.state()?, self.state()?);
        self.nfa.link(entry, class, exit);
        Ok(Fragment { first: entry, entry, exit })
    }

    fn apply(&mut self, op: &Op, mut pop: impl FnMut() -> Fragment) -> Result<Fragment, Stop> {
        match *op {
            Op::Class(ref class) => self.edge(Some(class.clone())),
            Op::Any => self.edge(Some(self.nfa.declared.clone())),
            Op::EmptyWord => self.edge(None),
            Op::Look(look) => self.guarded(Guard::Look(look.as_repr())),
            Op::Around { is_behind, is_negated } => {
                let body = pop();
                let entry = self.keep_body(body)? + body.entry - body.first;
                self.cut(body.first);
                let guard = self.assert(Assertion { entry, is_behind }, !is_negated);
                self.guarded(guard)
            }
            Op::Atomic => self.atomic(pop()),
            Op::Concat => {
                let (b, a) = (pop(), pop());
                self.join(&[(a.exit, b.entry)]);
                Ok(Fragment { exit: b.exit, ..a })
            }
            Op::Union => {
                let (b, a, entry) = (pop(), pop(), self.state()?);
                self.join(&[(entry, a.entry), (entry, b.entry), (b.exit, a.exit)]);
                Ok(Fragment { entry, ..a })
            }
            Op::Intersect => {
                let (b, a) = (self.take(pop()), self.take(pop()));
                self.put(&a.intersection(&b, self.limits)?)
            }
            Op::Complement => {
                let operand = self.take(pop());
                self.put(&operand.complement(self.limits)?)
            }
            Op::Repeat(least, most) => self.repeat(pop(), least, most, None),
            Op::Ranked(least, most, greed) => self.repeat(pop(), least, most, Some(greed)),
        }
    }

    fn guarded(&mut self, guard: Guard) -> Result<Fragment, Stop> {
        let edge = self.edge(None)?;
        self.guards[edge.entry as usize] = Some(guard);
        Ok(edge)
    }

    fn assert(&mut self, assertion: Assertion, truth: bool) -> Guard {
        Guard::Around(self.assertions.insert_full(assertion).0 as u32, truth)
    }

    /// Copies the last fragment to the bodies, unless one is the same, and gives its first state there.
    fn keep_body(&mut self, Fragment { first, exit, .. }: Fragment) -> Result<State, Stop> {
        let renumbered = |edges: &Vec<(Option<u32>, State)>| {
            edges.iter().map(|&(label, to)| (label, to - first)).collect()
        };
        let body = Body {
            edges: self.nfa.edges[first as usize..].iter().map(renumbered).collect(),
            guards: self.guards[first as usize..].to_vec(),
            exit: exit - first,
        };
        let last = self.bodies.last();
        let offset = last.map_or(0, |(last, offset)| offset + last.edges.len() as State);
        self.limits.admit(offset as usize / 4)?;
        Ok(*self.bodies.entry(body).or_insert(offset))
    }

    /// A backtracking engine takes the second way of a choice only if the first does not lead to the end of
    /// the group. That is a negated look-ahead into a copy of the group (Berglund et al., 2017).
    fn atomic(&mut self, group: Fragment) -> Result<Fragment, Stop> {
        let copy = self.keep_body(group)?;
        for state in group.first as usize..self.nfa.state_count() {
            if let [(None, preferred), (None, other)] = self.nfa.edges[state][..] {
                let entry = copy + preferred - group.first;
                let guard = self.assert(Assertion { entry, is_behind: false }, false);
                let gate = self.state()?;
                self.guards[gate as usize] = Some(guard);
                self.nfa.edges[state][1].1 = gate;
                self.join(&[(gate, other)]);
            }
        }
        Ok(group)
    }

    /// Drops the states from `first` on.
    fn cut(&mut self, first: State) {
        self.nfa.edges.truncate(first as usize);
        self.nfa.names.truncate(first as usize);
        self.nfa.accepting.truncate(first as usize);
        self.guards.truncate(first as usize);
    }

    /// Invariant of every fragment: nothing inside leaves its exit, so a union can share one.
    fn repeat(
        &mut self,
        body: Fragment,
        least: u32,
        most: Option<u32>,
        greed: Option<Greed>,
    ) -> Result<Fragment, Stop> {
        let (end, copies) = (self.nfa.state_count() as State, most.unwrap_or(least.max(1)));
        self.limits.admit((copies as usize).saturating_mul((end - body.first) as usize) / 4)?;
        let mut parts = vec![body];
        for _ in 1..copies {
            let shift = self.nfa.state_count() as State - body.first;
            for old in body.first..end {
                let new = self.state()? as usize;
                self.nfa.edges[new] = self.nfa.edges[old as usize]
                    .iter()
                    .map(|&(label, to)| (label, to + shift))
                    .collect();
                self.guards[new] = self.guards[old as usize];
            }
            parts.push(Fragment {
                first: body.first + shift,
                entry: body.entry + shift,
                exit: body.exit + shift,
            });
        }
        let (entry, exit) = (self.state()?, self.state()?);
        let mut at = entry;
        for (done, part) in (0..copies).zip(&parts) {
            match greed {
                _ if done < least => self.join(&[(at, part.entry)]),
                Some(Greed::Lazy) => self.join(&[(at, exit), (at, part.entry)]),
                _ => self.join(&[(at, part.entry), (at, exit)]),
            }
            at = part.exit;
        }
        let again = parts[parts.len() - 1].entry;
        match greed {
            _ if most.is_some() => self.join(&[(at, exit)]),
            Some(Greed::Greedy) => self.join(&[(at, again), (at, exit)]),
            _ => self.join(&[(at, exit), (at, again)]),
        }
        Ok(Fragment { first: body.first, entry, exit })
    }

    /// Takes the last fragment out, as an automaton of its own.
    fn take(&mut self, Fragment { first, entry, exit }: Fragment) -> Nfa {
        let (labels, declared) = (self.nfa.labels.clone(), self.nfa.declared.clone());
        let mut nfa = Nfa { starts: vec![entry - first], labels, ..Nfa::new() };
        for edges in self.nfa.edges.split_off(first as usize) {
            let state = nfa.state(String::new());
            nfa.edges[state as usize] =
                edges.into_iter().map(|(label, to)| (label, to - first)).collect();
        }
        nfa.accept([exit - first]);
        self.cut(first);
        nfa.over(&declared)
    }

    fn put(&mut self, part: &Nfa) -> Result<Fragment, Stop> {
        let (entry, exit) = (self.state()?, self.state()?);
        self.nfa.splice(entry, part, exit);
        self.guards.resize(self.nfa.state_count(), None);
        Ok(Fragment { first: entry, entry, exit })
    }
}
