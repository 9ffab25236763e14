//! Tree automata, which run bottom-up on ranked terms.
