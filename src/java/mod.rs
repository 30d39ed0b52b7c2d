//! Test source: its tests, their oracles, and what each claims.

mod declaration;
mod expected;
mod file;
mod generated;
mod javadoc;
mod method;
mod names;
mod outline;
mod syntax;
mod tokens;

pub use declaration::{Declaration, SourceFile};
pub use expected::check_expected;
pub use file::{FileKind, Generator, TestFile, looks_generated, parse_test_file};
pub use generated::{Call, GeneratedTest, Oracle};
pub use method::parse_test_method;
pub use names::{parameter_types, short_name};
pub use syntax::SyntaxError;
pub use tokens::body_fingerprint;
