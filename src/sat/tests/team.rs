//! A team of solvers that take turns on one thread, so that a run with shared clauses repeats exactly.

use std::sync::{Arc, Mutex};

use fastrand::Rng;

use crate::cnf::{Cnf, Lit};
use crate::limits::Limits;
use crate::proof::Spool;
use crate::sat::{Answer, Exchange, Solver};
use crate::util::lock;

/// By member, what it has yet to take.
type Inboxes = Arc<Mutex<Vec<Vec<Arc<Cnf>>>>>;

struct Post {
    member: usize,
    inboxes: Inboxes,
    outgoing: Cnf,
}

impl Exchange for Post {
    fn offer(&mut self, clause: &[Lit], _: u32) -> usize {
        self.outgoing.add_clause(clause);
        lock(&self.inboxes).len() - 1
    }

    fn exchange(&mut self) -> Vec<Arc<Cnf>> {
        let (batch, mut inboxes) =
            (Arc::new(std::mem::take(&mut self.outgoing)), lock(&self.inboxes));
        let mail = std::mem::take(&mut inboxes[self.member]);
        inboxes.iter_mut().for_each(|inbox| inbox.push(batch.clone()));
        inboxes[self.member].clear();
        mail
    }
}

/// Gives the member that has answered, and the leader if that is another. The leader has promised
/// that this is its last call, and `lead` has it take its first steps in the team.
pub(super) fn solve(
    mut leader: Solver,
    proof: Option<&Spool>,
    random: &mut Rng,
    lead: impl FnOnce(&mut Solver),
) -> (Solver, Option<Solver>) {
    let size = random.usize(2..5);
    let mut team = leader.form_team(&[], size, || proof.map(|proof| Box::new(proof.clone()) as _));
    team.insert(0, leader);
    let inboxes = Arc::new(Mutex::new(vec![Vec::new(); size]));
    for (member, solver) in team.iter_mut().enumerate() {
        solver.join(Box::new(Post { member, inboxes: inboxes.clone(), outgoing: Cnf::new() }));
    }
    lead(&mut team[0]);
    loop {
        let (member, turn) = (random.usize(..size), Limits::none().conflicts(random.u64(1..5)));
        let answer = team[member].solve_within(&[], &turn);
        team[member].driver.core.assert_invariants();
        if !matches!(answer, Answer::Unknown(_)) {
            return (team.remove(member), (member > 0).then(|| team.remove(0)));
        }
    }
}
