//! The labelling screen.
