//! Questions about tree automata.
