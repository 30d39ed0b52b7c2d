//! A recorded failing run as data: its tree of calls, and their values. No I/O, and no JVM.
//!
//! The JVM sends values as graphs. Finding what changed, comparing, masking and wording all happen here.

mod identity;
mod names;
mod outline;
mod tree;

mod value;

mod changes;
mod facts;
mod pieces;
mod printed;
mod secrets;
mod words;

pub mod steps;

#[cfg(test)]
mod tests;

pub use facts::Facts;
pub use identity::CallId;
pub use names::CallNames;
pub use outline::{Folds, Item, Outline};
pub use pieces::{first_differing_piece, piece_step, pieces};
pub use secrets::{Secrets, is_secret};
pub use tree::{Ending, NodeId, Route, Tree, TreeBuilder};
pub use value::{CallValues, Class, Kind, Node, Ref, Signature};
pub use words::{Role, Value, quoted_char, quoted_string};
