//! A 0-1 program in whole numbers, and the exact check of what multiples of its rows prove
//! (Neumaier and Shcherbina, 2004): any multiples that are not negative give a true bound.

use crate::cnf::{Lit, Var};
use crate::query::maxsat::rows::{Row, Rows};

/// Multiples are rounded to this many binary places.
const PLACES: u32 = 48;

pub struct Program {
    pub rows: Vec<Row>,
    /// By variable, what it costs more when it is true.
    pub costs: Vec<i128>,
    /// What the assignment costs in which all are false.
    pub base: i128,
}

/// What the rows prove of the solutions that extend an assignment, in units of 2^-`PLACES`.
pub struct Bound {
    least: i128,
    reduced_costs: Vec<i128>,
}

impl Program {
    /// After the variables of the rows comes one for each soft clause of several literals.
    pub fn new(source: &Rows) -> Self {
        let row =
            |clause: &[Lit]| Row { terms: clause.iter().map(|&lit| (1, lit)).collect(), bound: 1 };
        let rows = source.linear.iter().cloned().chain(source.hard.clauses().map(row)).collect();
        let mut program = Self { rows, costs: vec![0; source.vars], base: 0 };
        for (clause, &weight) in source.soft.clauses().zip(&source.weights) {
            let wanted = if let [unit] = *clause {
                unit
            } else {
                let holds = Var::new(program.costs.len()).positive();
                program.costs.push(0);
                program.rows.push(row(clause).only_if(holds));
                holds
            };
            let weight = i128::from(weight);
            program.base += if wanted.is_positive() { weight } else { 0 };
            program.costs[wanted.var().index()] +=
                if wanted.is_positive() { -weight } else { weight };
        }
        program
    }

    /// `None` if the numbers grow too large.
    pub fn bound(&self, multiples: &[(usize, f64)], fixed: &[Option<bool>]) -> Option<Bound> {
        let costs = self.costs.iter().map(|cost| cost << PLACES).collect();
        self.combine(self.base << PLACES, costs, multiples, fixed)
    }

    /// Whether the multiples show that the assignment extends to no solution.
    pub fn refutes(&self, multiples: &[(usize, f64)], fixed: &[Option<bool>]) -> bool {
        self.combine(0, vec![0; self.costs.len()], multiples, fixed)
            .is_some_and(|bound| bound.least > 0)
    }

    /// Takes from the cost each row's surplus, which no solution makes negative, and minimises the rest.
    fn combine(
        &self,
        mut least: i128,
        mut reduced_costs: Vec<i128>,
        multiples: &[(usize, f64)],
        fixed: &[Option<bool>],
    ) -> Option<Bound> {
        for &(row, multiple) in multiples {
            let (row, multiple) =
                (&self.rows[row], ((multiple * (1_u64 << PLACES) as f64) as i128).max(0));
            least = least.checked_add(multiple.checked_mul(row.bound.into())?)?;
            for &(weight, lit) in &row.terms {
                let (part, cost) =
                    (multiple.checked_mul(weight.into())?, &mut reduced_costs[lit.var().index()]);
                if lit.is_positive() {
                    *cost = cost.checked_sub(part)?;
                } else {
                    (least, *cost) = (least.checked_sub(part)?, cost.checked_add(part)?);
                }
            }
        }
        for (&cost, value) in reduced_costs.iter().zip(fixed) {
            least = least.checked_add(if value.unwrap_or(cost < 0) { cost } else { 0 })?;
        }
        Some(Bound { least, reduced_costs })
    }
}

impl Bound {
    /// No solution costs less.
    pub fn cost(&self) -> u64 {
        let rounded_up = self.least.saturating_add((1 << PLACES) - 1) >> PLACES;
        rounded_up.clamp(0, u64::MAX.into()) as u64
    }

    /// The literal of an open variable that every solution cheaper than `upper` has, if the bound shows one.
    pub fn forced(&self, var: Var, upper: u64) -> Option<Lit> {
        let cost = self.reduced_costs[var.index()];
        let otherwise = self.least.saturating_add(cost.saturating_abs());
        (otherwise > (i128::from(upper) - 1) << PLACES).then(|| var.lit(cost < 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::query::maxsat::tests::{VARS, random_program};
    use crate::sat::Solver;

    #[test]
    fn no_multiples_prove_what_is_false() {
        let (mut forced, mut refuted) = (0, 0);
        for seed in 0..600 {
            let (problem, mut random) = (random_program(seed), fastrand::Rng::with_seed(seed));
            let mut program =
                Program::new(&problem.rows(&problem.encode_clauses(&mut Solver::new()).dense));
            // The selectors of soft clauses would make the table too long.
            program.costs.truncate(VARS);
            program.rows.retain(|row| row.terms.iter().all(|term| term.1.var().index() < VARS));
            let vars = program.costs.len();
            let fixed: Vec<_> =
                (0..vars).map(|_| (random.u8(..3) == 0).then(|| random.bool())).collect();
            let multiple = |row| {
                (
                    row,
                    [0.0, 0.0, random.f64(), 3.7, -1.0, 1e30, f64::NAN]
                        [random.usize(..3 + seed as usize % 5)],
                )
            };
            let multiples: Vec<_> = (0..program.rows.len()).map(multiple).collect();
            let (bound, is_refuted) =
                (program.bound(&multiples, &fixed), program.refutes(&multiples, &fixed));
            refuted += usize::from(is_refuted);
            for bits in 0..1_u32 << vars {
                let values: Vec<_> = (0..vars).map(|index| bits >> index & 1 == 1).collect();
                let extends =
                    fixed.iter().zip(&values).all(|(fixed, &value)| *fixed != Some(!value));
                if !extends || !program.rows.iter().all(|row| row.holds(&values)) {
                    continue;
                }
                assert!(!is_refuted, "{seed}");
                let costs = program
                    .costs
                    .iter()
                    .zip(&values)
                    .map(|(cost, &value)| cost * i128::from(value));
                let (Some(bound), cost) = (&bound, (program.base + costs.sum::<i128>()) as u64)
                else {
                    continue;
                };
                assert!(bound.cost() <= cost, "{seed}");
                for index in (0..vars).filter(|&index| fixed[index].is_none()) {
                    let lit = bound.forced(Var::new(index), cost + 1);
                    assert!(lit.is_none_or(|lit| lit.is_positive() == values[index]), "{seed}");
                    forced += usize::from(lit.is_some());
                }
            }
        }
        assert!(forced > 100 && refuted > 10, "{forced}, {refuted}");
    }
}
