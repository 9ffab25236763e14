//! Lengths and letter counts of regular and context-free languages.
