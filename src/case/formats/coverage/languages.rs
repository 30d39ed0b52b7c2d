//! What a report's names show of the language that was measured.

use crate::demangle::demangled;

/// The languages whose functions are machine code: every line that runs is in one, and a template or an inline
/// function may be in one test's binary and not in the next.
const COMPILED: [&str; 14] =
    ["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "hxx", "inl", "ipp", "tcc", "rs", "swift", "d"];

pub fn is_compiled(file: &str) -> bool {
    file.rsplit_once('.').is_none_or(|(_, extension)| COMPILED.contains(&&*extension.to_ascii_lowercase()))
}

/// Whether it is JavaScript's function without a name, C++'s lambda or Rust's closure.
pub fn is_anonymous(name: &str) -> bool {
    if name.starts_with("(anonymous_") || name.starts_with("<anonymous") {
        return true;
    }
    let name = demangled(name).unwrap_or_else(|| name.to_owned());
    // Other functions mention closures too, among their templates' arguments.
    let is_lambda = |(class, _): (&str, &str)| {
        !class.ends_with('>') && ["{lambda", "'lambda", "::$_"].iter().any(|mark| class.contains(mark))
    };
    name.rsplit_once("::operator()").is_some_and(is_lambda)
        || name.contains("{closure") && name.ends_with('}')
}
