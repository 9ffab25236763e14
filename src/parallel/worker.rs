//! Solves the cubes that it is handed, on one incremental solver, and splits those that are too hard.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::message::Message;
use crate::cnf::{Cnf, Lit};
use crate::limits::{Limits, Stop};
use crate::sat::{Answer, Exchange, Options, Solver};
use crate::util::lock;

/// Every worker gets every shared clause, and there may be hundreds of workers.
const MAX_SHARED_LEN: usize = 4;

/// A worker's end of its line to the coordinator.
pub(crate) struct Line {
    pub id: usize,
    pub inbox: Receiver<Message>,
    pub outbox: Sender<(usize, Message)>,
}

/// The line, and what has come over it but is not yet used.
struct Connection {
    line: Line,
    learned: Cnf,
    clauses: Vec<Arc<Cnf>>,
    task: Option<(Vec<Lit>, u32)>,
    is_dismissed: bool,
}

impl Connection {
    fn accept(&mut self, message: Option<Message>) {
        match message {
            Some(Message::Clauses(clauses)) => self.clauses.push(clauses),
            Some(Message::Task { cube, conflicts }) => self.task = Some((cube, conflicts)),
            _ => self.is_dismissed = true,
        }
    }

    fn accept_waiting(&mut self) {
        while let Ok(message) = self.line.inbox.try_recv() {
            self.accept(Some(message));
        }
    }

    fn send(&self, message: Message) {
        _ = self.line.outbox.send((self.line.id, message));
    }
}

#[derive(Clone)]
struct SharedConnection(Arc<Mutex<Connection>>);

impl SharedConnection {
    fn with<T>(&self, work: impl FnOnce(&mut Connection) -> T) -> T {
        work(&mut lock(&self.0))
    }

    fn next_task(&self) -> Option<(Vec<Lit>, u32)> {
        self.with(|connection| {
            while connection.task.is_none() && !connection.is_dismissed {
                connection.accept(connection.line.inbox.recv().ok());
            }
            connection.task.take().filter(|_| !connection.is_dismissed)
        })
    }
}

impl Exchange for SharedConnection {
    fn offer(&mut self, clause: &[Lit], _: u32) -> usize {
        if clause.len() <= MAX_SHARED_LEN {
            self.with(|connection| connection.learned.add_clause(clause));
        }
        0
    }

    fn exchange(&mut self) -> Vec<Arc<Cnf>> {
        self.with(|connection| {
            let learned = std::mem::take(&mut connection.learned);
            if !learned.is_empty() {
                connection.send(Message::Clauses(Arc::new(learned)));
            }
            std::mem::take(&mut connection.clauses)
        })
    }
}

/// Works until it is dismissed. Of the `limits`, only the one on memory need be its own.
pub(crate) fn work(cnf: &Cnf, line: Line, options: Options, limits: &Limits) {
    // No call is promised to be the last, so it keeps every model, as the coordinator needs.
    let mut solver = Solver::with_options(options);
    solver.add_cnf(cnf);
    let connection = Connection {
        line,
        learned: Cnf::new(),
        clauses: Vec::new(),
        task: None,
        is_dismissed: false,
    };
    let connection = SharedConnection(Arc::new(Mutex::new(connection)));
    solver.join(Box::new(connection.clone()));
    let watched = connection.clone();
    let limits = limits.clone().watch(move || {
        watched.with(|connection| {
            connection.accept_waiting();
            connection.is_dismissed
        })
    });
    while let Some((cube, conflicts)) = connection.next_task() {
        let start = Instant::now();
        let millis = || start.elapsed().as_millis().try_into().unwrap_or(u32::MAX);
        let report = loop {
            break match solver.solve_within(&cube, &limits.clone().conflicts(conflicts.into())) {
                Answer::Sat => Message::Model(
                    solver.model().into_iter().flat_map(crate::cnf::Assignment::lits).collect(),
                ),
                Answer::Unsat => Message::Refuted {
                    failed: solver.failed_assumptions().to_vec(),
                    millis: millis(),
                },
                Answer::Unknown(Stop::Conflicts) => match solver.look_ahead(&cube) {
                    Some(lit) => Message::Split { lit, millis: millis() },
                    None => continue,
                },
                Answer::Unknown(stop) => Message::Resigned { lacks_memory: stop == Stop::Memory },
            };
        };
        connection.with(|connection| connection.send(report));
    }
}

/// Splits the formula breadth first into `count` cubes, or fewer if propagation decides them or a limit
/// is reached. Every assignment is in exactly one.
pub(crate) fn cubes(cnf: &Cnf, count: usize, seed: u64, limits: &Limits) -> Vec<Vec<Lit>> {
    let mut solver = Solver::with_options(Options::default().seed(seed).plain());
    solver.add_cnf(cnf);
    // A short search tells which variables matter.
    _ = solver.solve_within(&[], &limits.clone().conflicts(2000));
    let (mut open, mut closed) = (VecDeque::from([Vec::new()]), Vec::new());
    while open.len() + closed.len() < count && limits.reached().is_none() {
        let Some(cube) = open.pop_front() else { break };
        match solver.look_ahead(&cube) {
            Some(lit) => open.extend([lit, !lit].map(|lit| [&cube[..], &[lit]].concat())),
            None => closed.push(cube),
        }
    }
    closed.into_iter().chain(open).collect()
}
