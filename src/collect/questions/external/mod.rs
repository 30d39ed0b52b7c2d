//! What the generators that come as jars have in common.

pub mod download;
pub mod targets;
