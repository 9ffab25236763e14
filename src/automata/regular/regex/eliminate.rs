//! From an automaton to a regex, by eliminating states, the cheapest first (Delgado and Morais, 2004).
//! Expressions are simplified as they are built.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::textbook::needs_backslash;
use crate::automata::class::escape;
use crate::automata::regular::{Nfa, Table};
use crate::automata::{Class, Letters, Symbol};
use crate::limits::{Limits, Stop};

type Id = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Class(Class),
    /// With no parts, the empty word.
    Concat(Vec<Id>),
    /// Sorted; with no parts, the empty set.
    Union(Vec<Id>),
    Star(Id),
}

/// Each expression once, with its size when written out.
struct Expressions(IndexMap<Node, usize>);

const EMPTY_WORD: Id = 0;
const EMPTY_SET: Id = 1;
/// How often factoring may lead to more factoring.
const MAX_FACTORING: usize = 8;

impl Expressions {
    fn new() -> Self {
        Self([(Node::Concat(Vec::new()), 0), (Node::Union(Vec::new()), 0)].into())
    }

    fn node(&self, id: Id) -> &Node {
        self.0.get_index(id).expect("ids come from here").0
    }

    fn add(&mut self, node: Node) -> Id {
        let size = match &node {
            Node::Concat(parts) | Node::Union(parts) if parts.len() == 1 => return parts[0],
            Node::Concat(parts) | Node::Union(parts) => {
                parts.iter().fold(0_usize, |sum, &p| sum.saturating_add(self.0[p]))
            }
            &Node::Star(body) => self.0[body].saturating_add(1),
            Node::Class(_) => 1,
        };
        self.0.insert_full(node, size).0
    }

    fn factors(&self, id: Id) -> Vec<Id> {
        if let Node::Concat(parts) = self.node(id) { parts.clone() } else { vec![id] }
    }

    fn choices(&self, id: Id) -> Vec<Id> {
        if let Node::Union(parts) = self.node(id) { parts.clone() } else { vec![id] }
    }

    fn concat(&mut self, parts: &[Id]) -> Id {
        let mut factors: Vec<_> = parts.iter().flat_map(|&part| self.factors(part)).collect();
        factors.dedup_by(|a, b| a == b && matches!(self.node(*a), Node::Star(_)));
        if factors.contains(&EMPTY_SET) { EMPTY_SET } else { self.add(Node::Concat(factors)) }
    }

    /// The star that `id` is once or more of, as in `x x*` and `x* x`.
    fn star_of_plus(&self, id: Id) -> Option<Id> {
        let factors = self.factors(id);
        let is_plus = |&(&star, rest): &(&Id, &[Id])| matches!(*self.node(star), Node::Star(x) if self.factors(x) == rest);
        factors
            .split_last()
            .into_iter()
            .chain(factors.split_first())
            .find(is_plus)
            .map(|(&star, _)| star)
    }

    fn star(&mut self, body: Id) -> Id {
        let mut inner = EMPTY_SET;
        for choice in self.choices(body).into_iter().filter(|&choice| choice != EMPTY_WORD) {
            let choice = self.star_of_plus(choice).unwrap_or(choice);
            inner = self.union(
                inner,
                if let Node::Star(x) = *self.node(choice) { x } else { choice },
                MAX_FACTORING,
            );
        }
        if inner == EMPTY_SET { EMPTY_WORD } else { self.add(Node::Star(inner)) }
    }

    fn union(&mut self, a: Id, b: Id, effort: usize) -> Id {
        let mut choices = self.choices(a);
        for mut new in self.choices(b) {
            while let Some((place, merged)) =
                (0..choices.len()).find_map(|i| Some((i, self.merge(choices[i], new, effort)?)))
            {
                choices.remove(place);
                new = merged;
            }
            choices.extend(self.choices(new));
        }
        choices.sort_unstable();
        choices.dedup();
        self.add(Node::Union(choices))
    }

    /// One expression for two choices, if there is a shorter one than their union.
    fn merge(&mut self, a: Id, b: Id, effort: usize) -> Option<Id> {
        let (a, b) = (a.min(b), a.max(b));
        match (self.node(a), self.node(b)) {
            _ if a == b => return Some(a),
            (Node::Class(x), Node::Class(y)) => return Some(self.add(Node::Class(x.union(y)))),
            (_, &Node::Star(body)) if a == EMPTY_WORD || a == body => return Some(b),
            _ if a == EMPTY_WORD => return self.star_of_plus(b),
            _ => {}
        }
        let (left, right) = (self.factors(a), self.factors(b));
        let front = left.iter().zip(&right).take_while(|(x, y)| x == y).count();
        let back = left[front..]
            .iter()
            .rev()
            .zip(right[front..].iter().rev())
            .take_while(|(x, y)| x == y)
            .count();
        let effort = effort.checked_sub(1).filter(|_| front + back > 0)?;
        let [x, y] =
            [&left, &right].map(|factors| self.concat(&factors[front..factors.len() - back]));
        let middle = self.union(x, y, effort);
        Some(self.concat(&[&left[..front], &[middle], &left[left.len() - back..]].concat()))
    }

    /// The table gets a new start and a new end, in that order. `log` is told each state that is eliminated, and
    /// each edge that this makes.
    fn of_table(
        &mut self,
        table: &Table,
        letters: &Letters,
        limits: &Limits,
        log: &mut dyn FnMut(usize, [usize; 2], Id),
    ) -> Result<Id, Stop> {
        let (start, end) = (table.len(), table.len() + 1);
        let (mut outgoing, mut incoming) =
            (vec![BTreeMap::new(); end + 1], vec![BTreeSet::new(); end + 1]);
        outgoing[start].extend(table.starts.iter().map(|&state| (state as usize, EMPTY_WORD)));
        for state in table.states() {
            let edges = table
                .bundles(state)
                .into_iter()
                .map(|(to, on)| (to as usize, self.add(Node::Class(letters.union(on)))));
            outgoing[state as usize] =
                edges.chain(table.accepts_in(state).then_some((end, EMPTY_WORD))).collect();
        }
        (0..end)
            .for_each(|from| outgoing[from].keys().for_each(|&to| _ = incoming[to].insert(from)));
        let mut left: Vec<_> = (0..start).collect();
        let mut work = 0;
        while !left.is_empty() {
            let growth = |&place: &usize| {
                let (outs, ins) = (&outgoing[left[place]], &incoming[left[place]]);
                let entering: usize =
                    ins.iter().map(|&from| 1 + self.0[outgoing[from][&left[place]]]).sum();
                entering * outs.len()
                    + outs.values().map(|&id| 1 + self.0[id]).sum::<usize>() * ins.len()
            };
            let state =
                left.swap_remove((0..left.len()).rev().take(500).min_by_key(growth).unwrap_or(0));
            let mut exits = std::mem::take(&mut outgoing[state]);
            let around = self.star(exits.remove(&state).unwrap_or(EMPTY_SET));
            exits.keys().for_each(|&to| _ = incoming[to].remove(&state));
            for from in std::mem::take(&mut incoming[state]) {
                let Some(entry) = outgoing[from].remove(&state) else { continue };
                for (&to, &exit) in &exits {
                    let through = self.concat(&[entry, around, exit]);
                    let both = self.union(
                        outgoing[from].get(&to).copied().unwrap_or(EMPTY_SET),
                        through,
                        MAX_FACTORING,
                    );
                    work += 1 + self.factors(both).len();
                    limits.admit(self.0[both]).and(limits.admit_edges(work))?;
                    outgoing[from].insert(to, both);
                    incoming[to].insert(from);
                    log(state, [from, to], both);
                }
            }
        }
        Ok(outgoing[start].get(&end).copied().unwrap_or(EMPTY_SET))
    }

    fn write(&self, root: Id, is_textbook: bool) -> Option<String> {
        /// An expression and the precedence that its place needs, or plain text.
        type Piece = Result<(Id, u8), &'static str>;
        let (mut text, mut todo) = (String::new(), Vec::<Piece>::from([Ok((root, 0))]));
        let or = if is_textbook { " + " } else { "|" };
        while let Some(piece) = todo.pop() {
            let Ok((id, needed)) = piece.inspect_err(|plain| text += plain) else { continue };
            let listed = |parts: &[Id], gap, needed| {
                parts
                    .iter()
                    .flat_map(|&p| [Err(gap), Ok((p, needed))])
                    .skip(1)
                    .collect::<Vec<Piece>>()
            };
            let (precedence, pieces) = match self.node(id) {
                _ if id == EMPTY_WORD => (3, vec![Err(if is_textbook { "ε" } else { "()" })]),
                _ if id == EMPTY_SET => (3, vec![Err(if is_textbook { "∅" } else { "[^\\s\\S]" })]),
                Node::Class(class) => {
                    let symbols = spell(class, is_textbook)?;
                    let is_bracketed = symbols.len() > 1 && needed > 0;
                    text.extend(
                        ["(", &symbols.join(or), ")"]
                            .into_iter()
                            .enumerate()
                            .filter(|p| is_bracketed || p.0 == 1)
                            .map(|p| p.1),
                    );
                    continue;
                }
                &Node::Star(body) => (2, vec![Ok((body, 3)), Err("*")]),
                Node::Concat(parts) => (1, listed(parts, "", 1)),
                Node::Union(parts) => match parts[..] {
                    [EMPTY_WORD, only] => (2, vec![Ok((only, 3)), Err("?")]),
                    [EMPTY_WORD, ref others @ ..] => {
                        (2, [vec![Err("(")], listed(others, or, 0), vec![Err(")?")]].concat())
                    }
                    _ => (0, listed(parts, or, 0)),
                },
            };
            todo.extend((precedence < needed).then_some(Err(")")));
            todo.extend(pieces.into_iter().rev());
            todo.extend((precedence < needed).then_some(Err("(")));
        }
        Some(text)
    }
}

/// The choices that make up a class; `None` if the syntax cannot write it.
fn spell(class: &Class, is_textbook: bool) -> Option<Vec<String>> {
    if !is_textbook {
        let mut single = String::new();
        escape(&mut single, *class.borders.first()?);
        return class
            .is_textual()
            .then(|| vec![if class.size() == 1_u8.into() { single } else { class.bracketed() }]);
    }
    let symbol = |symbol| match symbol {
        Symbol::Char(c) if needs_backslash(c) => Some(format!("\\{c}")),
        Symbol::Char(c) => Some(c.to_string()),
        Symbol::Name(name) => (!name.contains('>')).then(|| format!("<{name}>")),
        Symbol::Bits(..) => None,
    };
    (class.size() <= 1000_u16.into()).then(|| class.symbols().map(symbol).collect())?
}

impl Nfa {
    /// A pattern for [`Regex::textbook`](crate::automata::Regex::textbook); `None` if a move is on
    /// over 1000 symbols.
    ///
    /// # Errors
    /// At a limit, each symbol of the pattern counting as a state.
    pub fn to_textbook_regex(&self, limits: &Limits) -> Result<Option<String>, Stop> {
        self.to_regex(true, limits)
    }

    /// A pattern for [`Regex::everyday`](crate::automata::Regex::everyday); `None` if a symbol is no
    /// character.
    ///
    /// # Errors
    /// At a limit, each symbol of the pattern counting as a state.
    pub fn to_everyday_regex(&self, limits: &Limits) -> Result<Option<String>, Stop> {
        self.to_regex(false, limits)
    }

    /// The steps of state elimination on its own states: each is the state that goes, the ends of an edge that
    /// this makes, and the label of that. `None` if the syntax cannot write a label.
    pub(crate) fn eliminations(
        &self,
        is_textbook: bool,
        limits: &Limits,
    ) -> Result<Option<Vec<[String; 4]>>, Stop> {
        let (letters, table) = self.table(limits)?;
        let (mut expressions, mut log) = (Expressions::new(), Vec::new());
        expressions.of_table(&table.trimmed(), &letters, limits, &mut |state, ends, label| {
            log.push((state, ends, label));
        })?;
        let name = |state: usize| match state.checked_sub(table.len()) {
            None => self.name(state as u32).into_owned(),
            Some(added) => ["(start)", "(end)"][added].to_owned(),
        };
        let step = |(state, [from, to], label): (usize, [usize; 2], Id)| {
            Some([name(state), name(from), name(to), expressions.write(label, is_textbook)?])
        };
        Ok(log.into_iter().map(step).collect())
    }

    fn to_regex(&self, is_textbook: bool, limits: &Limits) -> Result<Option<String>, Stop> {
        let (letters, table) = self.table(limits)?;
        let mut expressions = Expressions::new();
        let mut best = expressions.of_table(
            &table.trimmed().quotient().0,
            &letters,
            limits,
            &mut |_, _, _| {},
        );
        // The minimal DFA often gives a shorter one, unless it is much larger.
        if let Ok((letters, dfa)) = self.minimal_dfa(&limits.clone().states(4 * table.len() + 16)) {
            let other = expressions.of_table(&dfa.0.trimmed(), &letters, limits, &mut |_, _, _| {});
            best = [best, other]
                .into_iter()
                .min_by_key(|found| found.map_or(usize::MAX, |id| expressions.0[id]))
                .unwrap_or(best);
        }
        best.map(|root| expressions.write(root, is_textbook))
    }
}
