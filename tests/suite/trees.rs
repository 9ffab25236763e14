//! Tree automata, held to enumeration.
