//! Checks an LRAT proof as it streams by (Cruz-Filipe et al., 2017).
//!
//! With a lemma's literals false, each hinted clause must have at most one literal left, which
//! becomes true, until a hint has none. Failing that, the lemma must be a RAT on its first literal:
//! each negative hint names a clause with the opposite literal, and opens the hints for that case.

use rustc_hash::{FxHashMap, FxHashSet};

use super::numbering::{Code, Numbering};
use super::read::{Action, Steps};
use super::{CheckError, Evidence, Report};
use crate::cnf::{Cnf, Lit, Spaced};
use crate::limits::Monitor;

#[derive(Default)]
struct Clauses {
    numbering: Numbering,
    by_id: FxHashMap<i64, Box<[Code]>>,
    /// How often each literal occurs in them.
    occurrences: Vec<usize>,
}

/// The literals that are true during one check.
#[derive(Default)]
struct Values {
    is_true: Vec<bool>,
    trail: Vec<Code>,
}

pub(super) fn check(
    cnf: &Cnf,
    mut steps: Steps<'_>,
    mut monitor: Monitor,
) -> Result<Report, CheckError> {
    let (mut clauses, mut values) = (Clauses::default(), Values::default());
    for (id, clause) in (1..).zip(cnf.clauses()) {
        let clause = clauses.encode(clause);
        clauses.insert(id, clause);
    }
    let mut report = Report::new(Evidence::Lrat);
    let mut ticks = 0;
    while let Some(action) = steps.next_lrat()? {
        ticks += 1 + steps.ids.len() as u64;
        monitor.check(ticks)?;
        if action == Action::Delete {
            steps.ids.iter().for_each(|&id| clauses.remove(id));
            continue;
        }
        report.lemmas += 1;
        report.checked += 1;
        let lemma = clauses.encode(&steps.lits);
        values.is_true.resize(clauses.numbering.code_count(), false);
        let outcome = clauses.check_lemma(steps.id, &lemma, &steps.ids, &mut values);
        values.undo(0);
        match outcome {
            Ok(_) if lemma.is_empty() => return Ok(report),
            Ok(is_rat) => report.rat_lemmas += u64::from(is_rat),
            Err(why) => {
                let (position, lits) = (steps.position, Spaced(&steps.lits));
                report.flaw = Some(format!("{position}: the lemma ({lits:.12}) fails: {why}"));
                return Ok(report);
            }
        }
        clauses.insert(steps.id, lemma);
    }
    if cnf.clauses().all(|clause| !clause.is_empty()) {
        report.flaw = Some("the proof ends without the empty clause; it may be cut short".into());
    }
    Ok(report)
}

impl Clauses {
    fn encode(&mut self, clause: &[Lit]) -> Box<[Code]> {
        let codes = clause.iter().map(|&lit| self.numbering.code(lit)).collect();
        self.occurrences.resize(self.numbering.code_count(), 0);
        codes
    }

    fn insert(&mut self, id: i64, clause: Box<[Code]>) {
        clause.iter().for_each(|&code| self.occurrences[code as usize] += 1);
        self.by_id.insert(id, clause);
    }

    fn remove(&mut self, id: i64) {
        for code in self.by_id.remove(&id).unwrap_or_default() {
            self.occurrences[code as usize] -= 1;
        }
    }

    fn get(&self, id: i64) -> Result<&[Code], String> {
        self.by_id
            .get(&id)
            .map(|clause| &**clause)
            .ok_or_else(|| format!("there is no clause {id}"))
    }

    /// Whether the lemma needs the RAT rule, or why it fails.
    fn check_lemma(
        &self,
        id: i64,
        lemma: &[Code],
        hints: &[i64],
        values: &mut Values,
    ) -> Result<bool, String> {
        if id <= 0 || self.by_id.contains_key(&id) {
            return Err(format!("its number {id} is not free"));
        }
        let (shared, cases) = hints.split_at(hints.iter().take_while(|&&hint| hint > 0).count());
        if values.falsify(lemma.iter().copied()) || self.follow(shared, values)? {
            return Ok(false);
        }
        let no_conflict = || "its hints lead to no conflict".to_owned();
        let opposite = lemma.first().ok_or_else(no_conflict)? ^ 1;
        let mut covered = FxHashSet::default();
        let mut uncovered = self.occurrences[opposite as usize];
        for case in cases.chunk_by(|_, &next| next > 0) {
            let (candidate, base) = (self.get(-case[0])?, values.trail.len());
            let rest = candidate.iter().copied().filter(|&code| code != opposite);
            if !values.falsify(rest) && !self.follow(&case[1..], values)? {
                return Err(format!("the hints for clause {} lead to no conflict", -case[0]));
            }
            values.undo(base);
            if covered.insert(-case[0]) {
                uncovered -= candidate.iter().filter(|&&code| code == opposite).count();
            }
        }
        // Some writers leave out the cases that hold at once.
        let holds = |code: &Code| *code != opposite && values.is_true[*code as usize];
        let is_open = |(id, clause): (&i64, &[Code])| {
            clause.contains(&opposite) && !covered.contains(id) && !clause.iter().any(holds)
        };
        if uncovered > 0 && self.by_id.iter().any(|(id, clause)| is_open((id, clause))) {
            return Err(no_conflict());
        }
        Ok(true)
    }

    /// Applies the hints in order; true if one of them is false.
    fn follow(&self, hints: &[i64], values: &mut Values) -> Result<bool, String> {
        for &hint in hints {
            let is_left = |&&code: &&Code| !values.is_true[code as usize ^ 1];
            let mut left = self.get(hint)?.iter().filter(is_left);
            let Some(&unit) = left.next() else { return Ok(true) };
            if left.any(|&code| code != unit) {
                return Err(format!("the hinted clause {hint} is not a unit"));
            }
            values.falsify([unit ^ 1]);
        }
        Ok(false)
    }
}

impl Values {
    /// Makes the literals false; true if one of them is true already.
    fn falsify(&mut self, codes: impl IntoIterator<Item = Code>) -> bool {
        codes.into_iter().any(|code| {
            let clashes = self.is_true[code as usize];
            if !clashes && !std::mem::replace(&mut self.is_true[code as usize ^ 1], true) {
                self.trail.push(code ^ 1);
            }
            clashes
        })
    }

    fn undo(&mut self, len: usize) {
        self.trail.drain(len..).for_each(|code| self.is_true[code as usize] = false);
    }
}
