//! Minimal unsatisfiable cores, by deletion: a member stays if the rest have a model without it.
//!
//! Each refutation also drops the members that it did not use. Each model is rotated (Belov and
//! Marques-Silva, 2011): flipping a variable of the one false group may leave just one other group
//! false, which then stays too, without a call.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::cnf::{ClauseSink, Cnf, Dense, Lit, Var};
use crate::limits::{Limits, Stop};
use crate::sat::{Answer, Solver};

/// Members that together have no model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Core<T> {
    /// In the order they were given.
    pub members: Vec<T>,
    /// If a limit came first, which: some members may then be dispensable. Otherwise none is.
    pub stopped: Option<Stop>,
}

/// A minimal subset of `assumptions` under which there is no model; `None` if all together have one.
///
/// # Errors
/// If a limit is reached before that is known.
pub fn minimal_assumptions(
    solver: &mut Solver,
    assumptions: &[Lit],
    limits: &Limits,
) -> Result<Option<Core<Lit>>, Stop> {
    if solver.solve_within(assumptions, limits).decided()? {
        return Ok(None);
    }
    let keep_failed = |solver: &Solver, lits: &mut Vec<Lit>| {
        let mut failed: FxHashSet<_> = solver.failed_assumptions().iter().collect();
        lits.retain(|lit| failed.remove(lit));
    };
    let (mut members, mut stopped) = (assumptions.to_vec(), None);
    keep_failed(solver, &mut members);
    let mut trial = Vec::new();
    // From the back, so that successive calls share their first assumptions.
    for candidate in members.clone().into_iter().rev() {
        let Some(place) = members.iter().rposition(|&lit| lit == candidate) else { continue };
        trial.clone_from(&members);
        trial.remove(place);
        match solver.solve_within(&trial, limits) {
            Answer::Sat => {}
            Answer::Unsat => keep_failed(solver, &mut members),
            Answer::Unknown(stop @ (Stop::Conflicts | Stop::Ticks)) => stopped = Some(stop),
            Answer::Unknown(stop) => return Ok(Some(Core { members, stopped: Some(stop) })),
        }
    }
    Ok(Some(Core { members, stopped }))
}

/// Clauses in named groups, of which a core is to be found.
///
/// ```
/// use clausal::cnf::Lit;
/// use clausal::limits::Limits;
/// use clausal::query::Groups;
///
/// let [a, b] = [1, 2].map(Lit::from_dimacs);
/// let mut rules = Groups::new();
/// rules.add("both", [[a], [b]]);
/// rules.add("either", [[a, b]]);
/// rules.add("not both", [[!a, !b]]);
/// let core = rules.minimal_core(&Limits::none())?.expect("they clash");
/// assert_eq!(core.members, [&"both", &"not both"]);
/// # Ok::<(), clausal::limits::Stop>(())
/// ```
#[derive(Clone, Debug)]
pub struct Groups<N> {
    clauses: Cnf,
    /// Each clause's group; `None` for the background.
    owners: Vec<Option<u32>>,
    names: Vec<N>,
}

impl<N> Default for Groups<N> {
    fn default() -> Self {
        Self { clauses: Cnf::new(), owners: Vec::new(), names: Vec::new() }
    }
}

impl<N> Groups<N> {
    /// No clauses.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a clause that always holds, and is never blamed.
    pub fn add_background(&mut self, clause: &[Lit]) {
        self.clauses.add_clause(clause);
        self.owners.push(None);
    }

    /// Adds clauses that are in a core or out of it together.
    pub fn add(&mut self, name: N, clauses: impl IntoIterator<Item = impl AsRef<[Lit]>>) {
        for clause in clauses {
            self.clauses.add_clause(clause.as_ref());
            self.owners.push(Some(self.names.len() as u32));
        }
        self.names.push(name);
    }

    /// The names of a minimal set of groups that, with the background, has no model; `None` if
    /// all groups together have one.
    ///
    /// # Errors
    /// If a limit is reached before that is known.
    pub fn minimal_core(&self, limits: &Limits) -> Result<Option<Core<&N>>, Stop> {
        let mut search = Search::new(&self.clauses, &self.owners, self.names.len());
        if search.try_without(None, limits)? {
            return Ok(None);
        }
        let stopped = search.minimize(limits).err();
        let members = search.needed.union(&search.open).map(|&group| &self.names[group as usize]);
        Ok(Some(Core { members: members.collect(), stopped }))
    }
}

struct Search {
    solver: Solver,
    /// Over dense variables, after which come the groups' selectors.
    clauses: Cnf,
    owners: Vec<Option<u32>>,
    occurrences: Vec<Vec<u32>>,
    /// The groups known to be in the core, and those still in question.
    needed: BTreeSet<u32>,
    open: BTreeSet<u32>,
}

impl Search {
    fn new(original: &Cnf, original_owners: &[Option<u32>], groups: usize) -> Self {
        let dense = Dense::new(original.clauses().flatten().map(|lit| lit.var()));
        let (mut solver, mut clauses, mut owners) = (Solver::new(), Cnf::new(), Vec::new());
        clauses.reserve_vars(dense.len());
        let mut lits = Vec::new();
        for (clause, &owner) in original.clauses().zip(original_owners) {
            if dense.tidy(clause, &mut lits) {
                clauses.add_clause(&lits);
                owners.push(owner);
                lits.extend(owner.map(|group| Var::new(dense.len() + group as usize).negative()));
                solver.add_clause(&lits);
            }
        }
        let (needed, open) = (BTreeSet::new(), (0..groups as u32).collect());
        Self { solver, occurrences: clauses.occurrences(), clauses, owners, needed, open }
    }

    fn selector(&self, group: u32) -> Lit {
        Var::new(self.clauses.var_count() + group as usize).positive()
    }

    fn minimize(&mut self, limits: &Limits) -> Result<(), Stop> {
        while let Some(&group) = self.open.last() {
            if self.try_without(Some(group), limits)? {
                self.rotate(group);
            }
        }
        Ok(())
    }

    /// Whether the other groups have a model. If not, drops all that the refutation did not use.
    fn try_without(&mut self, left_out: Option<u32>, limits: &Limits) -> Result<bool, Stop> {
        let choose = |&group: &u32| self.selector(group).var().lit(Some(group) != left_out);
        let assumptions: Vec<_> = self.open.iter().map(choose).collect();
        let has_model = self.solver.solve_within(&assumptions, limits).decided()?;
        if !has_model {
            let failed: FxHashSet<_> = self.solver.failed_assumptions().iter().copied().collect();
            for group in self.open.clone() {
                if !failed.contains(&self.selector(group)) {
                    self.open.remove(&group);
                    self.solver.add_clause(&[!self.selector(group)]);
                }
            }
        }
        Ok(has_model)
    }

    /// With a model of all but `group`, keeps it and every group that flips can single out.
    fn rotate(&mut self, group: u32) {
        let value = |index| self.solver.value(Var::new(index).positive()) == Some(true);
        let mut values: Vec<_> = (0..self.clauses.var_count()).map(value).collect();
        let own =
            (0..self.clauses.len() as u32).filter(|&c| self.owners[c as usize] == Some(group));
        let false_clauses: Vec<_> = own.filter(|&clause| self.is_false(clause, &values)).collect();
        self.keep(group);
        // For each flip made: the false clauses after it, and how many literals of them are tried.
        let mut path = vec![(None, false_clauses, 0)];
        while let Some((flipped, false_clauses, tried)) = path.last_mut() {
            let first = false_clauses.first().map_or(&[][..], |&c| &self.clauses[c as usize]);
            let Some(&lit) = first.get(*tried) else {
                flipped.iter().for_each(|var: &Var| values[var.index()] ^= true);
                path.pop();
                continue;
            };
            *tried += 1;
            values[lit.var().index()] ^= true;
            let suspects = false_clauses.iter().chain(&self.occurrences[(!lit).code()]);
            let now_false: Vec<_> =
                suspects.copied().filter(|&c| self.is_false(c, &values)).collect();
            let owner = now_false.first().and_then(|&clause| self.owners[clause as usize]);
            let is_alone = now_false.iter().all(|&clause| self.owners[clause as usize] == owner);
            match owner.filter(|group| is_alone && self.open.contains(group)) {
                Some(group) => {
                    self.keep(group);
                    path.push((Some(lit.var()), now_false, 0));
                }
                None => values[lit.var().index()] ^= true,
            }
        }
    }

    /// Whether a clause that has not been dropped is false.
    fn is_false(&self, clause: u32, values: &[bool]) -> bool {
        let is_present = |group| self.needed.contains(&group) || self.open.contains(&group);
        self.clauses[clause as usize]
            .iter()
            .all(|lit| values[lit.var().index()] != lit.is_positive())
            && self.owners[clause as usize].is_none_or(is_present)
    }

    fn keep(&mut self, group: u32) {
        self.open.remove(&group);
        self.needed.insert(group);
        self.solver.add_clause(&[self.selector(group)]);
    }
}
