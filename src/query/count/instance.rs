//! A counting problem in whole numbers, on densely numbered variables.
//!
//! Every model has one literal of each variable. So a variable's two weights can be scaled to whole
//! numbers without a common divisor, and the scale be taken out of the sum.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

use super::Weights;
use crate::cnf::{ClauseSink, Cnf, Dense, Lit, Var};
use crate::limits::{Limits, Stop};
use crate::sat::{Options, Solver};
use crate::util::rational::Rational;

/// Variables in no clause double the count; beyond this many it could not be printed.
const MAX_FREE_VARS: usize = 1 << 24;

/// What a variable's value adds to the count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Nothing: models that differ only in hidden variables are one.
    Hidden,
    /// Both its literals weigh 1.
    Counted,
    /// The weights when it is false and when it is true.
    Weighted(Box<[BigInt; 2]>),
}

impl Role {
    /// Multiplies by the weight of the value; without one, by that of both.
    #[inline]
    pub fn weigh(&self, value: Option<bool>, product: &mut BigInt) {
        match (self, value) {
            (Self::Hidden, _) | (Self::Counted, Some(_)) => {}
            (Self::Counted, None) => *product <<= 1_u8,
            (Self::Weighted(weights), Some(value)) => *product *= &weights[usize::from(value)],
            (Self::Weighted(weights), None) => *product *= &weights[0] + &weights[1],
        }
    }

    pub fn weight(&self, value: Option<bool>) -> BigInt {
        let mut weight = BigInt::from(1);
        self.weigh(value, &mut weight);
        weight
    }
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub role: Role,
    /// The user's number for it.
    pub name: Var,
    /// Its value in one model of the clauses.
    pub value: bool,
}

/// The user's count is that of the clauses, times the `factor` and the `free` variables' weights.
#[derive(Clone, Debug)]
pub(super) struct Instance {
    /// It has a model, and no clause repeats a variable.
    pub cnf: Cnf,
    pub vars: Vec<Variable>,
    /// Those that are in no clause any more, and not hidden.
    pub free: Vec<Variable>,
    /// Its numerator and denominator; reducing it at each step would take long.
    factor: [BigInt; 2],
}

impl Instance {
    /// `None` if there is no model.
    pub fn new(
        cnf: &Cnf,
        projection: Option<&[Var]>,
        weights: &Weights,
        limits: &Limits,
    ) -> Result<Option<Self>, Stop> {
        let is_declared = |var: &Var| var.index() < cnf.var_count();
        let weighted = weights.iter().map(|(var, _)| var).filter(is_declared);
        let used = cnf.clauses().flatten().map(|lit| lit.var());
        let dense =
            Dense::new(used.chain(weighted).chain(projection.into_iter().flatten().copied()));
        let unused = if projection.is_some() { 0 } else { cnf.var_count() - dense.len() };
        if unused > MAX_FREE_VARS {
            return Err(Stop::Memory);
        }
        let (mut clauses, mut lits, mut solver) = (Cnf::new(), Vec::new(), Solver::new());
        clauses.reserve_vars(dense.len());
        for clause in cnf.clauses() {
            if dense.tidy(clause, &mut lits) {
                clauses.add_clause(&lits);
            }
        }
        solver.add_cnf(&clauses);
        if !solver.solve_within(&[], limits).decided()? {
            return Ok(None);
        }
        let variable = |lit: Lit| Variable {
            role: if projection.is_some() { Role::Hidden } else { Role::Counted },
            name: dense.outer(lit).var(),
            value: solver.value(lit) == Some(true),
        };
        let vars = (0..dense.len()).map(|index| variable(Var::new(index).positive())).collect();
        let factor = [BigInt::from(1) << unused, BigInt::from(1)];
        let mut instance = Self { cnf: clauses, vars, free: Vec::new(), factor };
        for var in projection.into_iter().flatten().filter_map(|&var| dense.get(var)) {
            instance.vars[var.index()].role = Role::Counted;
        }
        for (var, pair) in weights.iter().filter_map(|(var, pair)| Some((dense.get(var)?, pair))) {
            limits.check()?;
            if instance.vars[var.index()].role != Role::Hidden {
                let scale = pair[0].0.denom().lcm(pair[1].0.denom());
                let whole = pair
                    .each_ref()
                    .map(|Rational(weight)| weight.numer() * (&scale / weight.denom()));
                instance.set_weights(var, whole);
                instance.factor[1] *= scale;
            }
        }
        Ok(Some(instance))
    }

    /// Moves what the two have in common to the factor.
    pub fn set_weights(&mut self, var: Var, [if_false, if_true]: [BigInt; 2]) {
        let common = if if_false == if_true { if_true.clone() } else { if_false.gcd(&if_true) };
        self.vars[var.index()].role = if if_false == if_true {
            Role::Counted
        } else {
            Role::Weighted(Box::new([if_false / &common, if_true / &common]))
        };
        self.factor[0] *= common;
    }

    pub fn all_vars(&self) -> impl DoubleEndedIterator<Item = Var> + Clone + use<> {
        (0..self.vars.len()).map(Var::new)
    }

    /// In rising order.
    pub fn names(&self) -> Vec<Var> {
        self.vars.iter().map(|var| var.name).collect()
    }

    pub fn role(&self, var: Var) -> &Role {
        &self.vars[var.index()].role
    }

    /// Drops the variables that unit propagation fixes.
    pub fn apply_units(&mut self, limits: &Limits) -> Result<(), Stop> {
        let kept: Vec<_> = self.all_vars().collect();
        let cnf = Solver::project(&self.cnf, &kept, Options::default().plain(), limits)?;
        self.replace(&cnf);
        Ok(())
    }

    /// Takes `cnf` for the clauses, and drops the variables that have a unit clause there or none at all.
    /// Precondition: it is the old clauses with some hidden variables quantified away, and its units
    /// are in no other clause.
    pub fn replace(&mut self, cnf: &Cnf) {
        let open = || cnf.clauses().filter(|clause| clause.len() > 1);
        let dense = Dense::new(open().flatten().map(|lit| lit.var()));
        let mut is_fixed = vec![false; self.vars.len()];
        for unit in cnf.clauses().filter(|clause| clause.len() <= 1).map(|clause| clause[0]) {
            assert!(dense.get(unit.var()).is_none(), "a unit was not applied");
            is_fixed[unit.var().index()] = true;
        }
        for (index, var) in std::mem::take(&mut self.vars).into_iter().enumerate() {
            if dense.get(Var::new(index)).is_some() {
                self.vars.push(var);
            } else if is_fixed[index] {
                var.role.weigh(Some(var.value), &mut self.factor[0]);
            } else if var.role != Role::Hidden {
                self.free.push(var);
            }
        }
        let mut lits = Vec::new();
        self.cnf = Cnf::new();
        self.cnf.reserve_vars(dense.len());
        for clause in open() {
            if dense.tidy(clause, &mut lits) {
                let is_true = |lit: &Lit| self.vars[lit.var().index()].value == lit.is_positive();
                assert!(lits.iter().any(is_true), "simplifying has lost a model");
                self.cnf.add_clause(&lits);
            }
        }
    }

    /// The user's count, given that of the clauses.
    pub fn total(&self, count: BigInt) -> Rational {
        let (plain, weighted): (Vec<_>, Vec<_>) =
            self.free.iter().partition(|var| var.role == Role::Counted);
        let mut above = (count * &self.factor[0]) << plain.len();
        weighted.into_iter().for_each(|var| var.role.weigh(None, &mut above));
        let below = self.factor[1].clone();
        // Reducing takes quadratic time, even by 1.
        Rational(if below == BigInt::from(1) {
            above.into()
        } else {
            BigRational::new(above, below)
        })
    }
}
