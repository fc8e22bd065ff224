//! The checker for other systems.

mod random;
