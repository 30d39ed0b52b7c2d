//! What there is to say about a file that was read all the same.

/// An error that spoils one record of a file. Reading passes over it, and goes on.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct OddRecord(pub String);

#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// Some of it is only assumed to be Windows-1252.
    pub guessed_code_page: bool,
    pub odd_records: usize,
    /// With its place in the file.
    pub first_odd_record: Option<String>,
}

impl Remarks {
    pub fn note_odd_record(&mut self, describe: impl FnOnce() -> String) {
        self.odd_records += 1;
        self.first_odd_record.get_or_insert_with(describe);
    }
}
