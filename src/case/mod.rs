//! Finding and reading a case, and saving its labels.

mod parts;

pub use parts::{Case, Script, Truth};
