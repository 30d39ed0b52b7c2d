//! Which files are which part of a case, and which test each coverage report belongs to.

pub mod inventory;
pub mod plan;
mod report_names;
