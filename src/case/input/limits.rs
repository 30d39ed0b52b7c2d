//! How much input is too much. Each limit is far above real use; docs/reference/reports.md lists them.

use std::io;
use std::sync::{Arc, LazyLock};

use anyhow::{Result, ensure};

pub const MIB: u64 = 1 << 20;

/// A streamed file, once unpacked.
pub const STREAM_BYTES: u64 = 16 << 30;
/// What is held at once of a streamed file: an XML tag or text, a line, or one entry of a spectrum file.
pub const PIECE_BYTES: u64 = 128 * MIB;
/// A file that is read whole: source code, settings or truth.
pub const TEXT_BYTES: u64 = 16 * MIB;
/// An archive of generated tests, once unpacked.
pub const ARCHIVE_BYTES: u64 = 256 * MIB;
/// The names of all methods together, or all the text in one list of tests.
pub const NAME_BYTES: u64 = 256 * MIB;
pub const XML_DEPTH: usize = 256;
pub const FOLDER_DEPTH: usize = 64;
pub const FILES: usize = 2_000_000;
pub const TESTS: usize = 1_000_000;
pub const METHODS: usize = 1_000_000;
pub const LINES: usize = 10_000_000;
/// A bit for each test and line.
pub const MATRIX_BYTES: u64 = 4 << 30;

/// The lines that the tests run in one source file, each counted once for each test.
pub const LINE_RUNS: usize = 50_000_000;

/// Input that is too large is refused, even where damaged input would be left out: nothing is wrong with it.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct PastLimit(pub String);

pub fn is_past_limit(error: &anyhow::Error) -> bool {
    let shared = error.downcast_ref::<Arc<io::Error>>().map(|error| &**error);
    let while_reading = shared.or(error.downcast_ref()).and_then(io::Error::get_ref);
    error.is::<PastLimit>() || while_reading.is_some_and(|error| error.is::<PastLimit>())
}

/// A size as the docs state it.
pub fn size(bytes: u64) -> String {
    if bytes >= 1 << 30 { format!("{} GiB", bytes >> 30) } else { format!("{} MiB", bytes / MIB) }
}

pub fn check_count(count: usize, limit: usize, things: &str) -> Result<()> {
    ensure!(
        count <= limit,
        PastLimit(format!(
            "there are more than the limit of {limit} {things}. Measure a part of the project"
        ))
    );
    Ok(())
}

pub fn check_matrix(tests: usize, lines: usize) -> Result<()> {
    check_count(tests, TESTS, "tests")?;
    check_count(lines, LINES, "lines")?;
    ensure!(
        tests as u64 * lines as u64 / 8 <= MATRIX_BYTES,
        PastLimit(format!(
            "{tests} tests by {lines} lines is past the limit of {} of coverage. Measure a part of the project",
            size(MATRIX_BYTES)
        ))
    );
    ensure!(
        tests as u64 * lines as u64 / 8 <= *MEMORY_CAP / 4 * 3,
        PastLimit(format!(
            "{tests} tests by {lines} lines do not fit in this process's limit of {} MiB. Raise `ulimit -v`",
            *MEMORY_CAP / MIB
        ))
    );
    Ok(())
}

/// Past this an allocation would abort, with no word of the file.
static MEMORY_CAP: LazyLock<u64> = LazyLock::new(|| {
    #[cfg(target_os = "linux")]
    if let Ok((cap, _)) = nix::sys::resource::getrlimit(nix::sys::resource::Resource::RLIMIT_AS) {
        return cap;
    }
    u64::MAX
});

pub fn check_names(bytes: usize) -> Result<()> {
    ensure!(
        bytes as u64 <= NAME_BYTES,
        PastLimit(format!(
            "the names and other text in it are past the limit of {} together. Measure a part of the project",
            size(NAME_BYTES)
        ))
    );
    Ok(())
}

/// As much of a faulty value as belongs in a message.
pub fn excerpt(value: &str) -> String {
    match value.char_indices().nth(300) {
        Some((end, _)) => format!("{}...", &value[..end]),
        None => value.to_owned(),
    }
}
