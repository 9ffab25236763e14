//! Checks a proof line by line. It asks no solver: each line must fit its rule as it is written.

use std::fmt;

use super::{Line, Proof, Rule};
use crate::logic::Formula;
use crate::logic::store::{Connective, Node};

/// The first line of a proof that is not justified.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flaw {
    /// Its number in the proof, from 1.
    pub line: usize,
    /// What is wrong with it.
    pub reason: String,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.reason)
    }
}

/// The boxes so far. Each is named by its first line, and the whole proof by 0.
struct Scopes {
    open: Vec<usize>,
    /// For each line from 1: the innermost box that it is in, and the box around that one.
    homes: Vec<(usize, usize)>,
    /// For each box, its latest line, or 0 while a box inside it comes last.
    ends: Vec<usize>,
}

impl Scopes {
    fn enter(&mut self, number: usize, line: &Line<'_>) -> Result<(), String> {
        let opens = line.rule == Rule::Assume;
        if opens && line.depth == 0 {
            return Err(
                "an assumption opens a box: put a bar `|` before it and the lines under it".into(),
            );
        }
        let outer = line.depth + 1 - usize::from(opens);
        if outer > self.open.len() {
            return Err("it has too many bars: only an assumption opens a box, and only one".into());
        }
        self.open.truncate(outer);
        let around = self.open[outer - 1];
        self.ends.push(number);
        self.ends[around] = if opens { 0 } else { number };
        self.open.extend(opens.then_some(number));
        self.homes.push((if opens { number } else { around }, around));
        Ok(())
    }

    fn is_open(&self, scope: usize) -> bool {
        self.open.binary_search(&scope).is_ok()
    }

    fn check_line(&self, cited: usize) -> Result<(), String> {
        let is_visible = self.is_open(self.homes[cited].0);
        is_visible
            .then_some(())
            .ok_or_else(|| format!("line {cited} is in a box that has been closed"))
    }

    fn check_box(&self, first: usize, last: usize) -> Result<(), String> {
        let (home, around) = self.homes[first];
        Err(if home != first {
            format!("no box starts at line {first}")
        } else if self.is_open(first) {
            format!("the box from line {first} is still open")
        } else if self.ends[first] != last {
            format!("the box from line {first} does not end at line {last}")
        } else if !self.is_open(around) {
            format!("the box {first}-{last} is inside a box that has been closed")
        } else {
            return Ok(());
        })
    }
}

impl<'a> Proof<'a> {
    /// The first line that is not justified, and why; `None` if the proof is correct.
    #[must_use]
    pub fn first_flaw(&self) -> Option<Flaw> {
        let mut scopes = Scopes { open: vec![0], homes: vec![(0, 0)], ends: vec![0] };
        let mut numbered = (1..).zip(&self.lines);
        let flaw = numbered.find_map(|(number, line)| {
            let checked =
                scopes.enter(number, line).and_then(|()| self.check(number, line, &scopes));
            checked.err().map(|reason| Flaw { line: number, reason })
        });
        let ending = match &self.goal {
            _ if scopes.open.len() > 1 => Some("the proof ends inside a box".to_owned()),
            Some((_, goal)) if *goal != self.conclusion() => {
                Some(format!("the goal is {goal:.60}"))
            }
            _ => None,
        };
        flaw.or(ending.map(|reason| Flaw { line: self.lines.len(), reason }))
    }

    fn check(&self, number: usize, line: &Line<'a>, scopes: &Scopes) -> Result<(), String> {
        if let Some(cited) = line.cites.iter().find(|cited| !(1..number).contains(cited)) {
            return Err(format!("it cites {cited}, which is not an earlier line"));
        }
        if line.rule == Rule::Premise
            && self.goal.as_ref().is_some_and(|g| !g.0.contains(&line.formula))
        {
            return Err("it is not among the goal's premises".to_owned());
        }
        let (singles, boxes) = line.cites.split_at(line.rule.cited_lines(line.cites.len()));
        singles.iter().try_for_each(|&cited| scopes.check_line(cited))?;
        boxes.chunks(2).try_for_each(|ends| scopes.check_box(ends[0], ends[1]))?;

        // A box counts as the implication from its first line to its last.
        let formula = |&cited: &usize| self.lines[cited - 1].formula;
        let implications = boxes.chunks(2).map(|ends| formula(&ends[0]).implies(formula(&ends[1])));
        let mut cited: Vec<_> = singles.iter().map(formula).chain(implications).collect();
        let needs_box =
            matches!(line.rule, Rule::ImpliesIntro | Rule::NotIntro | Rule::Contradiction);
        if (singles.is_empty() || !needs_box) && fits_in_some_order(line, &mut cited) {
            return Ok(());
        }
        let shown: Vec<_> =
            line.cites.iter().map(|n| format!("{n} is {:.40}", formula(n))).collect();
        let shown = if shown.is_empty() { "nothing is cited".to_owned() } else { shown.join(", ") };
        Err(format!("{} {}; here {shown}", line.rule.name(), line.rule.description()))
    }
}

fn fits_in_some_order<'a>(line: &Line<'a>, cited: &mut [Formula<'a>]) -> bool {
    // Rotations and their mirror images are all the orders of up to three.
    (0..6).any(|turn| {
        if turn == 3 {
            cited.reverse();
        }
        cited.rotate_left(cited.len().min(1));
        fits(line, cited)
    })
}

fn operands(formula: Formula<'_>, wanted: Connective) -> Option<[Formula<'_>; 2]> {
    match formula.node() {
        Node::Binary(op, pair) if op == wanted => Some(pair.map(|id| formula.logic.formula(id))),
        _ => None,
    }
}

/// What an exclusive or, or a count, is short for.
pub(super) fn definition(formula: Formula<'_>) -> Option<Formula<'_>> {
    if let Node::Count(bound, limit, _) = formula.node() {
        let counted = formula.store().children(formula.id).to_vec();
        return formula.transform(|store| store.unfold_count(bound, limit, &counted)).ok();
    }
    operands(formula, Connective::Xor).map(|[a, b]| !a.iff(b))
}

fn fits<'a>(line: &Line<'a>, cited: &[Formula<'a>]) -> bool {
    use Connective::{And, Iff, Implies, Or};
    let (it, falsum) = (line.formula, line.formula.logic.constant(false));
    let has = |pair: Option<[Formula<'_>; 2]>, side: Option<usize>, member: Formula<'_>| {
        pair.is_some_and(|pair| side.map_or(pair.contains(&member), |side| pair[side] == member))
    };
    let either_way = |pair: Option<[Formula<'a>; 2]>,
                      test: &dyn Fn(Formula<'a>, Formula<'a>) -> bool| {
        pair.is_some_and(|[a, b]| test(a, b) || test(b, a))
    };
    match (line.rule, cited) {
        (Rule::Premise, []) => line.depth == 0,
        (Rule::Assume, []) => true,
        (Rule::TrueIntro, []) => it == it.logic.constant(true),
        (Rule::ExcludedMiddle, []) => either_way(operands(it, Or), &|a, b| b == !a),
        (Rule::Copy | Rule::ImpliesIntro, &[a]) => it == a,
        (Rule::AndElim(side), &[both]) => has(operands(both, And), side, it),
        (Rule::OrIntro(side), &[a]) => has(operands(it, Or), side, a),
        (Rule::NotIntro, &[a]) => {
            operands(a, Implies).is_some_and(|[a, b]| it == !a && b == falsum)
        }
        (Rule::Contradiction, &[a]) => a == (!it).implies(falsum),
        (Rule::FalseElim, &[a]) => a == falsum,
        (Rule::DoubleNotIntro, &[a]) => it == !!a,
        (Rule::DoubleNotElim, &[a]) => a == !!it,
        (Rule::Definition, &[a]) => definition(a) == Some(it) || definition(it) == Some(a),
        (Rule::IffElim, &[both]) => either_way(operands(both, Iff), &|a, b| it == a.implies(b)),
        (Rule::IffElim, &[both, a]) => both == a.iff(it) || both == it.iff(a),
        (Rule::AndIntro, &[a, b]) => it == a & b,
        (Rule::ImpliesElim, &[a, rule]) => rule == a.implies(it),
        (Rule::NotElim, &[a, not_a]) => not_a == !a && it == falsum,
        (Rule::IffIntro, &[there, back]) => {
            operands(it, Iff).is_some_and(|[a, b]| there == a.implies(b) && back == b.implies(a))
        }
        (Rule::ModusTollens, &[rule, not_b]) => {
            operands(rule, Implies).is_some_and(|[a, b]| not_b == !b && it == !a)
        }
        (Rule::Syllogism, &[or, not_a]) => {
            either_way(operands(or, Or), &|a, b| not_a == !a && it == b)
        }
        (Rule::OrElim, &[or, left, right]) => {
            operands(or, Or).is_some_and(|[a, b]| left == a.implies(it) && right == b.implies(it))
        }
        _ => false,
    }
}
