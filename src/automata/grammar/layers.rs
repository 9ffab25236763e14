//! Precedence written into the rules: a variable for each level, as in `E -> E + E1 | E1`.
//!
//! A rule is open on a side where it has its own variable. Precedence allows a tree if no operator on the edge of
//! an operand binds more loosely than the operator that the edge faces. So a layer is a variable with two floors:
//! the least level of a token on its left edge, and of a rule on its right edge. Layers with the same trees are
//! merged, and each refers to the next for the rules that they share. With infix operators alone, that leaves the
//! textbook's chain; a loose prefix operator, which may stand right of a tight infix one, takes some more.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;

use super::lr::{Automaton, Step};
use super::precedence::{Associativity, Level, Precedence};
use super::{Binary, Grammar, Part, Variable};
use crate::automata::{Letter, Symbol};
use crate::limits::{Limits, Stop};

/// Why a grammar's precedence cannot be written as layers.
pub(crate) enum Unlayered {
    Because(String),
    Stopped(Stop),
}

impl From<Stop> for Unlayered {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// A rule, with the level of its token if it is open on the left, and its own if it is open on the right.
struct Operator {
    rule: u32,
    token: Option<Level>,
    own: Option<Level>,
}

/// An operator by its place, and the layers of its left and right operands.
type Use = (usize, [Option<usize>; 2]);

/// The automaton of the rules alone, and the precedence that is to decide its conflicts.
struct Analysis<'a> {
    automaton: &'a Automaton<'a>,
    precedence: &'a Precedence,
    examples: &'a [Symbol],
}

impl Analysis<'_> {
    fn grammar(&self) -> &Grammar {
        self.automaton.form.grammar
    }

    /// Whether the rule is open on the left, and on the right.
    fn openings(&self, rule: u32) -> [bool; 2] {
        match *self.automaton.right(rule) {
            [first, .., last] => {
                [first, last].map(|end| end == Part::Variable(self.automaton.left(rule)))
            }
            _ => [false; 2],
        }
    }

    fn refusal(&self, rule: u32, why: &str) -> Unlayered {
        if rule == self.automaton.goal_rule() {
            return Unlayered::Because("the start derives itself".to_owned());
        }
        Unlayered::Because(format!("`{}` {why}", self.grammar().rule_text(rule as usize)))
    }

    /// The letters that go on after an operand of the variable.
    fn tokens(&self, variable: Variable) -> FixedBitSet {
        let mut tokens = FixedBitSet::new();
        for &rule in &self.automaton.rules_of[variable as usize] {
            if self.openings(rule)[0] {
                tokens.union_with(self.automaton.first((rule, 1)));
            }
        }
        tokens
    }

    /// The variables with a conflict between ending one operation and going on with another.
    fn layered_variables(&self) -> Result<BTreeSet<Variable>, Unlayered> {
        let automaton = self.automaton;
        let (mut variables, mut others) = (BTreeSet::new(), Vec::new());
        for state in &automaton.states {
            for (rule, letters) in &state.reductions {
                for letter in letters.ones() {
                    let is_shifted = state.after(Step::Shift(letter as Letter)).is_some();
                    let is_alone = state.reduces(letter as Letter).count() == 1;
                    let is_operand = |&(other, place): &(u32, u32)| {
                        !automaton.first((other, place))[letter]
                            || place == 1
                                && self.openings(other)[0]
                                && automaton.left(other) == automaton.left(*rule)
                    };
                    if !is_shifted && is_alone {
                        continue;
                    }
                    if is_alone && self.openings(*rule)[1] && state.kernel.iter().all(is_operand) {
                        variables.insert(automaton.left(*rule));
                    } else {
                        others.push((*rule, letter, is_shifted));
                    }
                }
            }
        }
        let tokens: Vec<_> = variables.iter().map(|&variable| self.tokens(variable)).collect();
        for (rule, letter, is_shifted) in others {
            let Precedence { rules, tokens: levels, is_by_order } = self.precedence;
            let has_level = self.examples.get(letter).is_some_and(|own| levels.contains_key(own));
            let is_decided = rules.contains_key(&rule) && (*is_by_order || is_shifted && has_level);
            if is_decided || tokens.iter().any(|own| own.contains(letter)) {
                let place = self
                    .examples
                    .get(letter)
                    .map_or("the end".to_owned(), |own| format!("`{own}`"));
                let why = format!(
                    "has a conflict at {place} that is not between two operators of one variable"
                );
                return Err(self.refusal(rule, &why));
            }
        }
        Ok(variables)
    }

    /// Where an operator's token can also follow the whole expression, precedence takes words away that layers
    /// would keep.
    fn ensure_enclosed(&self, variable: Variable) -> Result<(), Unlayered> {
        let mut cut = self.grammar().without_rules();
        for (rule, (left, right)) in (0..).zip(&self.grammar().rules) {
            let is_cut = *left == variable && self.openings(rule)[0];
            cut.add(*left, right[usize::from(is_cut)..].iter().copied());
        }
        let follow = &Binary::new(&cut).lookahead().follow[variable as usize].symbols;
        let tokens = self.tokens(variable);
        let shared =
            tokens.ones().map(|letter| &self.examples[letter]).find(|token| follow.contains(token));
        shared.map_or(Ok(()), |token| {
            let name = cut.vocabulary.name(variable);
            Err(Unlayered::Because(format!(
                "`{token}` is an operator of `{name}`, and can also follow it"
            )))
        })
    }

    fn operator(&self, rule: u32) -> Result<Operator, Unlayered> {
        let ([is_left_open, is_right_open], own) =
            (self.openings(rule), self.precedence.rules.get(&rule));
        let level = |letter: usize| {
            if self.precedence.is_by_order {
                own
            } else {
                self.precedence.tokens.get(&self.examples[letter])
            }
        };
        let token = is_left_open.then(|| {
            let mut levels = self.automaton.first((rule, 1)).ones().map(level);
            let first = levels.next().flatten()?;
            levels
                .all(|other| other.is_some_and(|other| other.height == first.height))
                .then_some(first)
        });
        let required = |level: Option<&Level>| {
            let why = "has no single level; declare one with `%left`, `%right` or `%nonassoc`";
            level.copied().ok_or_else(|| self.refusal(rule, why))
        };
        let (token, own) = (token.map(required).transpose()?, is_right_open.then_some(own));
        Ok(Operator { rule, token, own: own.map(required).transpose()? })
    }
}

/// Each layer's uses of the operators, the whole variable's first; no two layers have the same trees.
fn layers(operators: &[Operator], limits: &Limits) -> Result<Vec<BTreeSet<Use>>, Stop> {
    let floor = |level: Level, own_side| {
        let may_repeat = [own_side, Associativity::Undeclared].contains(&level.associativity);
        level.height + usize::from(!may_repeat)
    };
    let (mut floors, mut uses) = (IndexSet::from([[0, 0]]), Vec::<BTreeSet<Use>>::new());
    while let Some(&[left, right]) = floors.get_index(uses.len()) {
        limits.admit(uses.len()).and(limits.admit_edges(uses.len() * operators.len()))?;
        let mut own_uses = BTreeSet::new();
        for (index, Operator { token, own, .. }) in operators.iter().enumerate() {
            if token.is_none_or(|level| level.height >= left)
                && own.is_none_or(|level| level.height >= right)
            {
                let operands = [
                    token.map(|level| [left, floor(level, Associativity::Left)]),
                    own.map(|level| [floor(level, Associativity::Right), right]),
                ];
                own_uses
                    .insert((index, operands.map(|own| own.map(|own| floors.insert_full(own).0))));
            }
        }
        uses.push(own_uses);
    }
    // Classes are split, as the states of a DFA are, until their members' uses agree.
    let (mut classes, mut count) = (vec![0; uses.len()], 1);
    loop {
        limits.check()?;
        let mut merged = IndexSet::<BTreeSet<Use>>::new();
        let renamed =
            |&(index, operands): &Use| (index, operands.map(|own| own.map(|own| classes[own])));
        classes = uses
            .iter()
            .map(|own| merged.insert_full(own.iter().map(renamed).collect()).0)
            .collect();
        if std::mem::replace(&mut count, merged.len()) == merged.len() {
            return Ok(merged.into_iter().collect());
        }
    }
}

impl Grammar {
    /// A grammar without precedence that has just the trees which count in this one, but for unit rules.
    pub(crate) fn layered(&self, limits: &Limits) -> Result<Self, Unlayered> {
        let (plain, none) = (self.without_precedence(), Precedence::default());
        let form = Binary::new(&plain);
        let automaton = &Automaton::new(&form, false, limits)?;
        let examples = &automaton.letters.spell(&automaton.letters.all().collect::<Vec<_>>());
        let analysis =
            Analysis { automaton, precedence: self.precedence().unwrap_or(&none), examples };
        let (variables, mut grammar) = (analysis.layered_variables()?, self.without_rules());
        for (variable, rules) in (0..).zip(&automaton.rules_of) {
            let useful = rules
                .iter()
                .copied()
                .filter(|&rule| automaton.least(automaton.right(rule)).is_some());
            if variables.contains(&variable) {
                analysis.ensure_enclosed(variable)?;
                let operators =
                    useful.map(|rule| analysis.operator(rule)).collect::<Result<Vec<_>, _>>()?;
                grammar.add_layers(variable, &layers(&operators, limits)?, |index| {
                    automaton.right(operators[index].rule)
                });
            } else {
                useful
                    .for_each(|rule| grammar.add(variable, automaton.right(rule).iter().copied()));
            }
        }
        Ok(grammar.without_useless())
    }

    fn add_layers<'a>(
        &mut self,
        variable: Variable,
        layers: &[BTreeSet<Use>],
        right_of: impl Fn(usize) -> &'a [Part],
    ) {
        // The looser a layer is, the more operators it has.
        let mut order: Vec<_> = (0..layers.len()).collect();
        order[1..].sort_by_key(|&layer| std::cmp::Reverse(layers[layer].len()));
        let (stem, mut names) =
            (self.vocabulary.name(variable).to_owned(), vec![variable; layers.len()]);
        for (number, &layer) in order.iter().enumerate().skip(1) {
            names[layer] = self.vocabulary.fresh(&format!("{stem}{number}"));
        }
        for (place, &layer) in order.iter().enumerate() {
            let next =
                order[place + 1..].iter().find(|&&next| layers[next].is_subset(&layers[layer]));
            for own @ (index, operands) in &layers[layer] {
                if next.is_none_or(|&next| !layers[next].contains(own)) {
                    let mut right = right_of(*index).to_vec();
                    for (end, operand) in
                        [0, right.len().saturating_sub(1)].into_iter().zip(operands)
                    {
                        operand.inspect(|&operand| right[end] = Part::Variable(names[operand]));
                    }
                    self.add(names[layer], right);
                }
            }
            next.inspect(|&&next| self.add(names[layer], [Part::Variable(names[next])]));
        }
    }
}
