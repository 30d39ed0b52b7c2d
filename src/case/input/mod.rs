//! Files become text: listing them, decoding them, and the limits on both.

pub mod limits;
pub mod remarks;
pub mod text;
pub mod walk;
