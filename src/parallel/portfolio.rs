//! Copies of one solver, set up differently, that work on the whole formula and share what they learn.
//!
//! Only the first adds variables or breaks symmetry. All write to one proof, a batch of whole steps at
//! a time, and each deletes only its own copies of clauses.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use crate::cnf::{Cnf, Lit};
use crate::limits::Limits;
use crate::sat::observe::Observer;
use crate::sat::{Answer, Exchange, Solver};
use crate::util::lock;

/// What is worth sending: a short clause, or one of low glue that is not too long.
pub(super) fn is_worth_sharing(clause: &[Lit], glue: u32) -> bool {
    clause.len() <= 8 || glue <= 3 && clause.len() <= 40
}

struct Mailbox {
    outgoing: Cnf,
    others: Vec<Sender<Arc<Cnf>>>,
    incoming: Receiver<Arc<Cnf>>,
}

impl Exchange for Mailbox {
    fn offer(&mut self, clause: &[Lit], glue: u32) -> usize {
        if !is_worth_sharing(clause, glue) {
            return 0;
        }
        self.outgoing.add_clause(clause);
        self.others.len()
    }

    fn exchange(&mut self) -> Vec<Arc<Cnf>> {
        let batch = Arc::new(std::mem::take(&mut self.outgoing));
        self.others.iter().for_each(|other| _ = other.send(batch.clone()));
        self.incoming.try_iter().collect()
    }
}

/// A writer for several threads, which keeps each write in one piece.
#[derive(Clone)]
struct SharedWriter(Arc<Mutex<Box<dyn Write + Send>>>);

impl Write for SharedWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        lock(&self.0).flush()
    }
}

/// Makes the last call of `solver`, and leaves in its place the copy that answered.
pub(crate) fn solve(
    solver: &mut Solver,
    assumptions: &[Lit],
    threads: usize,
    limits: &Limits,
    observer: Option<&mut dyn Observer>,
) -> Answer {
    solver.promise_last_call();
    // A checker that follows the solver is shown the steps of one thread only.
    if threads <= 1 || limits.confirmations().is_some() {
        return solver.call(assumptions, limits, observer);
    }
    let mut shared = None;
    solver
        .wrap_proof(|out| Box::new(shared.insert(SharedWriter(Arc::new(Mutex::new(out)))).clone()));
    let mut team =
        solver.form_team(assumptions, threads, || shared.clone().map(|out| Box::new(out) as _));
    let (senders, receivers): (Vec<_>, Vec<_>) = (0..threads).map(|_| channel()).unzip();
    for (index, (member, incoming)) in
        team.iter_mut().chain([&mut *solver]).zip(receivers).enumerate()
    {
        let others = [&senders[..index], &senders[index + 1..]].concat();
        member.join(Box::new(Mailbox { outgoing: Cnf::new(), others, incoming }));
    }
    let helpers = team.iter_mut().enumerate().map(|(index, helper)| {
        move |limits: &Limits| {
            helper.solve_within(assumptions, limits).decided().map(|has| (has, Some(index)))
        }
    });
    let leader = |limits: &Limits| {
        solver.call(assumptions, limits, observer).decided().map(|has| (has, None))
    };
    match super::race(limits, leader, helpers) {
        Ok((has_model, winner)) => {
            winner.into_iter().for_each(|index| std::mem::swap(solver, &mut team[index]));
            if has_model { Answer::Sat } else { Answer::Unsat }
        }
        Err(stop) => Answer::Unknown(stop),
    }
}
