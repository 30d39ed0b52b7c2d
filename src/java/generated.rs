//! One generated test, as a person is asked about it.

use crate::spectrum::Observation;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GeneratedTest {
    /// `pkg.Class::method`.
    pub name: String,
    /// The method, from its annotations to its closing brace, without their common indent.
    pub source: String,
    /// The line of its file that `source` starts on; 1 where there is no file.
    pub first_line: u32,
    /// Never empty: a test without assertions claims that its calls return normally.
    pub oracles: Vec<Oracle>,
    /// The calls whose behaviour is being judged, the most telling first.
    pub calls: Vec<Call>,
    pub observes: Observation,
    pub statements: usize,
    /// The index of the oracle that says most about the call under test.
    pub main_oracle: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Oracle {
    /// Numbered as [`GeneratedTest::first_line`] is.
    pub line: u32,
    pub last_line: u32,
    /// The assertion as written.
    pub text: String,
    /// The assertion in plain words, or `text` where no faithful claim can be made.
    pub claim: String,
    pub observes: Observation,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Call {
    /// The receiver's declared type as written, where the test shows it.
    pub class: Option<String>,
    /// `<init>` for a constructor.
    pub method: String,
    /// Each argument's type as written, where the test shows it.
    pub arguments: Vec<Option<String>>,
}
