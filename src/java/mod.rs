//! Test source: its tests, their oracles, and what each claims.

mod annotations;
mod claims;
mod constant;
mod declaration;
mod edits;
mod expected;
mod file;
mod fingerprints;
mod generated;
mod hierarchy;
mod javadoc;
mod method;
mod names;
mod outline;
mod rewrite;
mod shared_parts;
mod shell;
mod syntax;
mod tokens;
mod tried;

pub use declaration::{Declaration, SourceFile};
pub use edits::{Edit, Versions, edits, lines_naming};
pub use expected::{check_expected, same_value};
pub use file::{
    EXPORT_HEADER, FileKind, Generator, TestFile, list_test_file, looks_generated, parse_test_file,
};
pub use fingerprints::{MemberKind, Members, members, token_fingerprint};
pub use generated::{Call, GeneratedTest, Oracle};
pub use hierarchy::TypeHierarchy;
pub use javadoc::INHERITED_DOC;
pub use method::{UnreadTest, parse_test_method};
pub use names::{parameter_types, readable_names, short_name};
pub use rewrite::TestMethod;
pub use shared_parts::optional_parts;
pub use shell::{ClassShell, renamed, unqualified_names};
pub use tokens::{body_fingerprint, is_word_part};
pub use tried::{Framework, Tried, TriedTest, class_file, labelled_name, type_source};
