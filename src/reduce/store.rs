//! Bounded runs of machines with stores, as clauses.
