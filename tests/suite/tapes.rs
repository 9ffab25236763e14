//! Constructions on Turing machines, held to simulation.
