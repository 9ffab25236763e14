//! Machines with counters, stacks and queues.
