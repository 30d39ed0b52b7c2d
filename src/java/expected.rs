//! The right value, as a user types it.

use super::GeneratedTest;

impl GeneratedTest {
    /// The oracle whose right value a user can type.
    pub fn correctable(&self) -> Option<usize> {
        None
    }
}

/// Turns what was typed into a Java expression, or says why it cannot be the right value.
pub fn check_expected(_test: &GeneratedTest, _typed: &str) -> Result<String, String> {
    Err("this test has no value to correct".into())
}
