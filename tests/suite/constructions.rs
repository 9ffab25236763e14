//! Constructions on automata and grammars, held to enumeration.
