//! Turns the solver's refutation into natural deduction.
//!
//! Each subformula is a variable, and its connective gives a few clauses, each of which is a rule
//! in disguise: `(!(a & b) | a)` is `and_e1`. The solver refutes those clauses with the facts and
//! the negated goal, and the checker trims its proof to LRAT. There each lemma becomes a box that
//! assumes its literals false, and each hint in it an application of its clause's rule.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Rule;
use super::builder::{Builder, Step};
use super::check::definition;
use super::prove::{MAX_LINES, ProveError, too_long};
use crate::cnf::{Cnf, Lit, Var};
use crate::input::Source;
use crate::limits::Limits;
use crate::logic::Formula;
use crate::logic::store::{Connective, Node};
use crate::proof::{CheckError, Checker, Evidence, Notation, Spool};
use crate::sat::{Options, Solver};

/// How a clause is used. Unless it is a lemma, its first literal follows from the others' opposites.
#[derive(Clone, Copy)]
enum Use {
    /// It is this line, of one literal.
    Fact(Step),
    /// This line says that the opposites of its literals, in order, imply false.
    Lemma(Step),
    /// This rule, citing them in order.
    Rule(Rule),
    /// The same, but the last is cited as an explicit negation.
    Denying(Rule),
    /// An implication or equivalence, from what is known of its sides.
    Boxes,
    NotFalse,
}

/// A lemma's literals, and the indices of the clauses that it follows from.
type Lemma = (Vec<Lit>, Vec<usize>);

pub(super) struct Refuter<'a, 'b> {
    builder: &'b mut Builder<'a>,
    /// The formulas of the variables. A negation is a negative literal, unless it is a double one.
    atoms: IndexSet<Formula<'a>>,
    lits: FxHashMap<Formula<'a>, Lit>,
    clauses: Cnf,
    uses: Vec<Use>,
    /// The lines of the literals that hold while one lemma is derived.
    facts: FxHashMap<Lit, Step>,
}

/// The needed lemmas of a refutation, ending in the empty one; `None` if there is a model.
fn lemmas(clauses: &Cnf, limits: &Limits) -> Result<Option<Vec<Lemma>>, ProveError> {
    let drat = Spool::default();
    let mut solver = Solver::with_proof(Options::default().plain(), drat.clone(), Notation::Binary);
    solver.add_cnf(clauses);
    if solver.solve_within(&[], limits).decided()? {
        return Ok(None);
    }
    solver.flush_proof().expect("writing to memory cannot fail");
    let (drat, mut lrat) = (drat.bytes(), Vec::new());
    let checker = Checker::new(clauses).expecting(Evidence::Drat).limits(limits.clone());
    match checker.elaborate(Source::new("refutation", &drat[..]), &mut lrat, Notation::Text) {
        Ok(report) => assert_eq!(report.flaw, None),
        Err(CheckError::Stopped(stop)) => return Err(stop.into()),
        Err(_) => return Err(too_long()),
    }
    let lemma = |line: &str| {
        let mut numbers = line.split(' ').skip(1).map_while(|word| word.parse::<i32>().ok());
        let lits = numbers.by_ref().map_while(Lit::try_from_dimacs).collect();
        (lits, numbers.take_while(|&id| id > 0).map(|id| id as usize - 1).collect())
    };
    Ok(Some(
        String::from_utf8_lossy(&lrat).lines().filter(|l| !l.contains('d')).map(lemma).collect(),
    ))
}

impl<'a, 'b> Refuter<'a, 'b> {
    /// Derives `goal` from the `known` lines; `None` if it does not follow.
    pub fn derive(
        builder: &'b mut Builder<'a>,
        known: &[Step],
        goal: Formula<'a>,
        limits: &Limits,
    ) -> Result<Option<Step>, ProveError> {
        let (atoms, lits, clauses, uses, facts) = Default::default();
        let mut refuter = Self { builder, atoms, lits, clauses, uses, facts };
        let goal_lit = refuter.encode(goal)?;
        let known =
            known.iter().map(|&step| Ok((refuter.encode(refuter.builder.formula(step))?, step)));
        for (lit, step) in known.collect::<Result<Vec<_>, ProveError>>()? {
            refuter.add(&[lit], Use::Fact(step));
        }
        // Coming last, the negated goal is used only if propagation cannot reach the goal.
        let denial = refuter.clauses.len();
        refuter.add(&[!goal_lit], Use::NotFalse);
        lemmas(&refuter.clauses, limits)?
            .map(|lemmas| refuter.replay(lemmas, denial, goal_lit))
            .transpose()
    }

    fn replay(
        &mut self,
        mut lemmas: Vec<Lemma>,
        denial: usize,
        goal: Lit,
    ) -> Result<Step, ProveError> {
        let denials =
            lemmas.iter().flat_map(|lemma| &lemma.1).filter(|&&hint| hint == denial).count();
        let (_, mut hints) = lemmas.pop().unwrap_or_default();
        let is_direct = denials == 1 && hints.pop_if(|&mut last| last == denial).is_some();
        let assumed = (denials > 0 && !is_direct).then(|| self.builder.assume(self.formula(!goal)));
        self.uses[denial] = assumed.map_or(Use::NotFalse, Use::Fact);
        for (lits, hints) in lemmas {
            let step = self.prove_lemma(&lits, &hints);
            self.add(&lits, if lits.len() == 1 { Use::Fact(step) } else { Use::Lemma(step) });
            if self.builder.len() > MAX_LINES {
                return Err(too_long());
            }
        }
        self.facts.clear();
        let (last, goal) = (self.follow(&hints), self.formula(goal));
        Ok(match assumed {
            Some(first) => self.builder.reject(first, last, goal),
            None if self.builder.formula(last) == goal => last,
            None => self.builder.add(goal, Rule::FalseElim, &[last]),
        })
    }

    fn formula(&self, lit: Lit) -> Formula<'a> {
        let atom = self.atoms[lit.var().index()];
        if lit.is_positive() { atom } else { !atom }
    }

    fn add(&mut self, clause: &[Lit], how: Use) {
        self.clauses.add_clause(clause);
        self.uses.push(how);
    }

    /// The literal of a formula, after adding the clauses of all its new subformulas.
    fn encode(&mut self, root: Formula<'a>) -> Result<Lit, ProveError> {
        let mut open = vec![root];
        while let Some(formula) = open.pop() {
            let parts: Vec<_> = match formula.node() {
                _ if self.lits.contains_key(&formula) => continue,
                Node::Count(..) | Node::Binary(Connective::Xor, _) => {
                    vec![definition(formula).ok_or_else(too_long)?]
                }
                _ => formula
                    .store()
                    .children(formula.id)
                    .iter()
                    .map(|&id| root.logic.formula(id))
                    .collect(),
            };
            if let Some(lits) =
                parts.iter().map(|part| self.lits.get(part).copied()).collect::<Option<Vec<_>>>()
            {
                let lit = self.define(formula, &lits);
                self.lits.insert(formula, lit);
            } else {
                open.push(formula);
                open.extend(parts.into_iter().rev());
            }
        }
        Ok(self.lits[&root])
    }

    fn define(&mut self, formula: Formula<'a>, parts: &[Lit]) -> Lit {
        if let (Node::Not(_), &[part]) = (formula.node(), parts)
            && part.is_positive()
        {
            return !part;
        }
        let it = Var::new(self.atoms.insert_full(formula).0).positive();
        let by = Use::Rule;
        let clauses = match (formula.node(), parts) {
            (Node::Const(true), _) => vec![(vec![it], by(Rule::TrueIntro))],
            (Node::Const(false), _) => vec![(vec![!it], Use::NotFalse)],
            (Node::Not(_), &[a]) => {
                vec![
                    (vec![!a, !it], by(Rule::DoubleNotElim)),
                    (vec![it, a], by(Rule::DoubleNotIntro)),
                ]
            }
            (_, &[a]) => {
                vec![(vec![a, !it], by(Rule::Definition)), (vec![it, !a], by(Rule::Definition))]
            }
            (Node::Binary(Connective::And, _), &[a, b]) => vec![
                (vec![a, !it], by(Rule::AndElim(Some(0)))),
                (vec![b, !it], by(Rule::AndElim(Some(1)))),
                (vec![it, !a, !b], by(Rule::AndIntro)),
            ],
            (Node::Binary(Connective::Or, _), &[a, b]) => vec![
                (vec![it, !a], by(Rule::OrIntro(Some(0)))),
                (vec![it, !b], by(Rule::OrIntro(Some(1)))),
                (vec![b, !it, a], Use::Denying(Rule::Syllogism)),
            ],
            (Node::Binary(Connective::Implies, _), &[a, b]) => vec![
                (vec![b, !a, !it], by(Rule::ImpliesElim)),
                (vec![it, !b], Use::Boxes),
                (vec![it, a], Use::Boxes),
            ],
            (_, &[a, b]) => vec![
                (vec![b, !it, !a], by(Rule::IffElim)),
                (vec![a, !it, !b], by(Rule::IffElim)),
                (vec![it, !a, !b], Use::Boxes),
                (vec![it, a, b], Use::Boxes),
            ],
            _ => Vec::new(),
        };
        clauses.into_iter().for_each(|(clause, how)| self.add(&clause, how));
        it
    }

    fn prove_lemma(&mut self, lits: &[Lit], hints: &[usize]) -> Step {
        self.facts.clear();
        let mentions =
            |&hint: &usize| self.clauses[hint].iter().any(|lit| lit.var() == lits[0].var());
        if lits.len() == 1 && !hints[..hints.len() - 1].iter().any(mentions) {
            let last = self.follow(hints);
            let lemma = self.formula(lits[0]);
            let is_it = self.builder.formula(last) == lemma;
            return if is_it { last } else { self.builder.add(lemma, Rule::FalseElim, &[last]) };
        }
        let firsts: Vec<_> = lits.iter().map(|&lit| self.assume(!lit)).collect();
        let falsum = self.follow(hints);
        if let &[lit] = lits {
            return self.builder.reject(firsts[0], falsum, self.formula(lit));
        }
        firsts.into_iter().rev().fold(falsum, |last, first| {
            let implication = self.builder.formula(first).implies(self.builder.formula(last));
            let cites = self.builder.close(first, last);
            self.builder.add(implication, Rule::ImpliesIntro, &cites)
        })
    }

    fn assume(&mut self, lit: Lit) -> Step {
        let step = self.builder.assume(self.formula(lit));
        self.facts.insert(lit, step);
        step
    }

    /// Applies the hints in order, and gives the last line: false, if the last hint is a conflict.
    fn follow(&mut self, hints: &[usize]) -> Step {
        hints.iter().fold(0, |_, &hint| {
            let open =
                self.clauses[hint].iter().copied().find(|&lit| !self.facts.contains_key(&!lit));
            let Some(unit) = open else { return self.refute(hint) };
            let step = self.directly(hint, unit).unwrap_or_else(|| {
                let first = self.assume(!unit);
                let falsum = self.refute(hint);
                self.facts.remove(&!unit);
                self.builder.reject(first, falsum, self.formula(unit))
            });
            self.facts.insert(unit, step);
            step
        })
    }

    /// False, from a clause whose literals all have their opposite among the facts.
    fn refute(&mut self, index: usize) -> Step {
        let clause = self.clauses[index].to_vec();
        match self.uses[index] {
            Use::NotFalse => self.facts[&!clause[0]],
            Use::Lemma(lemma) => clause.iter().fold(lemma, |rule, &lit| {
                let formula = self.builder.formula(rule);
                let rest = formula.logic.formula(formula.store().children(formula.id)[1]);
                self.builder.add(rest, Rule::ImpliesElim, &[self.facts[&!lit], rule])
            }),
            _ => {
                let first =
                    self.directly(index, clause[0]).expect("a clause gives its first literal");
                self.builder.contradict(first, self.facts[&!clause[0]])
            }
        }
    }

    /// `unit` from the opposites of the clause's other literals, if a rule gives that without a box.
    fn directly(&mut self, index: usize, unit: Lit) -> Option<Step> {
        let (mut clause, mut how) = (self.clauses[index].to_vec(), self.uses[index]);
        match (how, &clause[..]) {
            (_, &[first, ..]) if first == unit => {}
            (Use::Denying(_), &[b, or, a]) if a == unit => clause = vec![a, or, b],
            (Use::Rule(Rule::ImpliesElim), &[b, not_a, rule])
                if not_a == unit && !unit.is_positive() =>
            {
                (clause, how) = (vec![unit, rule, b], Use::Denying(Rule::ModusTollens));
            }
            _ => return None,
        }
        let opposite = |&lit: &Lit| self.facts.get(&!lit).copied();
        let mut cites: Vec<_> = clause[1..].iter().map(opposite).collect::<Option<_>>()?;
        let formula = self.formula(unit);
        match how {
            Use::Fact(step) => Some(step),
            Use::Rule(rule) => Some(self.builder.add(formula, rule, &cites)),
            Use::Denying(rule) => {
                if !clause[2].is_positive() {
                    cites[1] = self.builder.add(
                        !self.formula(clause[2]),
                        Rule::DoubleNotIntro,
                        &cites[1..],
                    );
                }
                Some(self.builder.add(formula, rule, &cites))
            }
            Use::Boxes => Some(self.introduce(formula, &cites)),
            Use::Lemma(_) | Use::NotFalse => None,
        }
    }

    /// An implication or equivalence, where `known` has each conclusion or denies its assumption.
    fn introduce(&mut self, formula: Formula<'a>, known: &[Step]) -> Step {
        let Node::Binary(op, sides) = formula.node() else { unreachable!("it has two sides") };
        let [a, b] = sides.map(|side| formula.logic.formula(side));
        let is_iff = op == Connective::Iff;
        let mut cites = Vec::new();
        for (place, (from, to)) in
            [(a, b), (b, a)].into_iter().take(1 + usize::from(is_iff)).enumerate()
        {
            let first = self.builder.assume(from);
            let ready = known.iter().copied().find(|&step| self.builder.formula(step) == to);
            let last = ready.unwrap_or_else(|| {
                let falsum = self.builder.contradict(first, known[place]);
                self.builder.add(to, Rule::FalseElim, &[falsum])
            });
            cites.extend(self.builder.close(first, last));
        }
        self.builder.add(formula, if is_iff { Rule::IffIntro } else { Rule::ImpliesIntro }, &cites)
    }
}
