//! Carries the coordinator's messages over MPI.
//!
//! Rank 0 has the formula and the coordinator, and every rank has a worker. Each other rank sends what
//! its worker has said, every few milliseconds, and gets its mail in reply. So no two ranks ever wait
//! to send to each other, and only one thread of each calls MPI.
//!
//! A follower sleeps between its looks for the reply, and a plain send would wait for it to wake. So
//! replies are buffered, and long mail is cut into several, which bounds the buffer.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::channel;
use std::thread::{ScopedJoinHandle, sleep};
use std::time::{Duration, Instant};

use mpi::Threading;
use mpi::environment::Universe;
use mpi::point_to_point::MatchedReceiveVec;
use mpi::traits::{Communicator, Destination, Root, Source};

use super::coordinator::{Conquest, Coordinator, start_workers};
use super::message::Message;
use super::wire::{decode_clauses, encode_clauses};
use super::worker::Line;
use crate::cnf::Cnf;
use crate::limits::Limits;
use crate::sat::Options;

const CALL_INTERVAL: Duration = Duration::from_millis(5);
/// A blocking receive would spin, on a core that a worker needs.
const NAP: Duration = Duration::from_micros(500);
/// Once the job is over, a follower that has not called within this time is given up.
const FAREWELL: Duration = Duration::from_millis(700);
/// The most numbers in one broadcast, whose count must fit 31 bits.
const CHUNK: usize = 1 << 24;
/// The most numbers in one reply.
const REPLY: usize = 1 << 13;
/// A follower has one reply on its way. The rest is room for those that MPI has yet to release, and
/// for its own bookkeeping.
const BUFFER_BYTES_PER_FOLLOWER: usize = 4 * REPLY * size_of::<i32>();

/// This process's part in a job. It ends by [`leave`](Self::leave).
pub struct Rank {
    universe: Universe,
    /// No other rank is still waiting for this one.
    is_wound_up: bool,
}

/// The leader's side of one follower.
struct Relay {
    line: Line,
    /// Encoded mail that has not been sent yet.
    unsent: VecDeque<i32>,
    /// That ends with its dismissal.
    is_dismissed: bool,
}

impl Relay {
    /// Passes on what the follower has said, and gives the reply.
    fn answer(&mut self, mut call: Vec<i32>) -> Vec<i32> {
        let Line { id, inbox, outbox } = &self.line;
        Message::decode(&mut call).into_iter().for_each(|said| _ = outbox.send((*id, said)));
        let mail: Vec<_> = inbox.try_iter().collect();
        self.is_dismissed |= mail.contains(&Message::Dismiss);
        self.unsent.extend(pack(mail.into_iter()));
        self.unsent.drain(..self.unsent.len().min(REPLY)).collect()
    }

    fn is_done(&self) -> bool {
        self.is_dismissed && self.unsent.is_empty()
    }
}

fn pack(messages: impl Iterator<Item = Message>) -> Vec<i32> {
    let mut words = Vec::new();
    messages.for_each(|message| message.encode(&mut words));
    words
}

impl Rank {
    /// Starts MPI, which a process can do once.
    ///
    /// # Errors
    /// If it cannot be started, or allows no threads.
    pub fn join() -> io::Result<Self> {
        let started = mpi::initialize_with_threading(Threading::Funneled);
        let (universe, level) = started.ok_or_else(|| io::Error::other("MPI cannot be started"))?;
        // Every rank has the same library, so all of them stop here together.
        if level < Threading::Funneled {
            let complaint = "this MPI library allows no threads; MPI_THREAD_FUNNELED is needed";
            return Err(io::Error::other(complaint));
        }
        Ok(Self { universe, is_wound_up: false })
    }

    /// Whether this is rank 0, which alone reads, writes and answers.
    #[must_use]
    pub fn is_leader(&self) -> bool {
        self.universe.world().rank() == 0
    }

    /// To be called when all is printed. After a failure, or with a follower that does not answer,
    /// finalising would wait for ever, so then the whole job is aborted with this exit code.
    pub fn leave(self, code: u8) {
        if !self.is_wound_up {
            self.universe.world().abort(code.into());
        }
    }

    /// Gives every rank the leader's `words`.
    fn broadcast(&self, mut words: Vec<i32>) -> Vec<i32> {
        let world = self.universe.world();
        let (root, mut count) = (world.process_at_rank(0), words.len() as u64);
        root.broadcast_into(&mut count);
        words.resize(count as usize, 0);
        words.chunks_mut(CHUNK).for_each(|chunk| root.broadcast_into(chunk));
        words
    }

    pub(crate) fn lead(
        &mut self,
        mut coordinator: Coordinator,
        cnf: &Cnf,
        options: Options,
        limits: &Limits,
    ) -> io::Result<Conquest> {
        self.broadcast(encode_clauses(cnf));
        let relay =
            |_| Relay { line: coordinator.hire(), unsent: VecDeque::new(), is_dismissed: false };
        let mut relays: Vec<_> = (1..self.universe.world().size()).map(relay).collect();
        self.universe.set_buffer_size(relays.len() * BUFFER_BYTES_PER_FOLLOWER);
        std::thread::scope(|scope| {
            let conquest = scope.spawn(|| coordinator.conquer(cnf, 1, options, limits));
            let are_all_done = self.relay(&mut relays, &conquest);
            let conquest =
                conquest.join().map_err(|_| io::Error::other("the coordinator has died"))??;
            self.is_wound_up = are_all_done;
            Ok(conquest)
        })
    }

    /// Answers calls until every follower has its dismissal, which it reports, or the coordinator has
    /// been gone for too long.
    fn relay<T>(&self, relays: &mut [Relay], coordinator: &ScopedJoinHandle<'_, T>) -> bool {
        let (world, mut at_work, mut ended) = (self.universe.world(), relays.len(), None);
        while at_work > 0 {
            if let Some((call, status)) = world.any_process().immediate_matched_probe() {
                let relay = &mut relays[status.source_rank() as usize - 1];
                let reply = relay.answer((call, status).matched_receive_vec().0);
                at_work -= usize::from(relay.is_done());
                world.process_at_rank(status.source_rank()).buffered_send(&reply[..]);
            } else {
                sleep(NAP);
            }
            if coordinator.is_finished()
                && ended.get_or_insert_with(Instant::now).elapsed() > FAREWELL
            {
                return at_work == 0;
            }
        }
        true
    }

    /// Works for the leader until the job is over. The deadline is left to the leader.
    pub(crate) fn follow(&mut self, options: Options, limits: &Limits) -> io::Result<()> {
        let cnf = decode_clauses(&self.broadcast(Vec::new()));
        let limits = &limits.clone().without_deadline();
        let (world, (mailbox, inbox), (outbox, said)) =
            (self.universe.world(), channel(), channel());
        std::thread::scope(|scope| {
            let line = Line { id: world.rank() as usize, inbox, outbox };
            start_workers(scope, &cnf, vec![line], options, limits)?;
            let (leader, mut received) = (world.process_at_rank(0), Vec::new());
            // Half a message means that more is waiting.
            let pause = |received: &[i32]| if received.is_empty() { CALL_INTERVAL } else { NAP };
            while !self.is_wound_up {
                leader.send(&pack(said.try_iter().map(|(_, message)| message))[..]);
                let reply = loop {
                    sleep(pause(&received));
                    if let Some(reply) = leader.immediate_matched_probe() {
                        break reply;
                    }
                };
                received.extend(reply.matched_receive_vec::<i32>().0);
                for message in Message::decode(&mut received) {
                    self.is_wound_up |= message == Message::Dismiss;
                    _ = mailbox.send(message);
                }
            }
            Ok(())
        })
    }
}

impl Drop for Rank {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.universe.world().abort(1);
        }
    }
}
