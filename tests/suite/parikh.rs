//! Lengths and letter counts, held to enumeration.
