//! Post systems.
