//! What a collection writes, and its record of what a rerun need not do again.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use flate2::read::GzDecoder;
use serde::{Deserialize, Serialize};

use crate::case::run_store::{self, RunStore};
use crate::case::worded_calls::WordedCalls;
use crate::case::{self, Case, SPECTRUM_FILE_NAME};
use crate::collect::os::digest::{Digest, lasting_name, quoted};
use crate::collect::os::files::{create_folder, files_beneath, has_extension, replace_file};

const VERSION: u32 = 1;

pub struct Store {
    pub spectrum: PathBuf,
    pub logs: PathBuf,
    /// What is kept for checking a fix.
    pub fix: PathBuf,
    pub runs: PathBuf,
    /// The run store has calls that the spectrum file lacks.
    pub is_behind: bool,
    generated: PathBuf,
    record_file: PathBuf,
    pub record: Record,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Record {
    version: u32,
    /// The spectrum file that the two keys describe.
    spectrum: String,
    /// What its tests were measured on. Empty until all have been.
    pub tests_key: String,
    /// Likewise for its candidates.
    pub candidates_key: String,
    pub files: Vec<SavedFile>,
    /// The generators' finished pieces of work.
    pub done: BTreeSet<String>,
    /// False until the calls that an earlier release kept only as text have been noted.
    #[serde(default)]
    calls_are_data: bool,
    #[serde(default, skip_serializing_if = "WordedCalls::is_empty")]
    pub worded_calls: WordedCalls,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedFile {
    pub class: String,
    pub generator: String,
    pub seed: u64,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub variations: BTreeMap<String, String>,
}

/// The saved case and its record, as they were at one time.
pub struct Checkpoint(Vec<(PathBuf, Vec<u8>)>);

impl Checkpoint {
    pub fn restore(self) -> Result<()> {
        self.0.into_iter().try_for_each(|(file, bytes)| replace_file(&file, bytes))
    }
}

impl Store {
    /// Where `out` is a file, all else goes beneath `work`.
    pub fn open(out: &Path, work: &Path) -> Result<Self> {
        let name = out.to_string_lossy().to_lowercase();
        let (folder, spectrum) = if !out.is_dir() && (name.ends_with(".json") || name.ends_with(".json.gz")) {
            (work.join(format!("case-{}", lasting_name(&quoted(out)))), out.to_owned())
        } else {
            (out.to_owned(), out.join(SPECTRUM_FILE_NAME))
        };
        ensure!(
            !folder.is_file(),
            "{} is a file. Give --out a folder, or a name that ends in .json or .json.gz",
            out.display()
        );
        ensure!(
            !spectrum.exists() || is_spectrum(&spectrum),
            "{} is not a spectrum file, and will not be replaced. Give --out another name",
            spectrum.display()
        );
        let (logs, record_file) = (folder.join("fdg-logs"), folder.join("fdg-collection.json"));
        create_folder(&logs)?;
        // A record that cannot be read costs only the work that it would have saved.
        let record =
            fs::read(&record_file).ok().and_then(|bytes| serde_json::from_slice::<Record>(&bytes).ok());
        let record = record.filter(|record| record.version == VERSION).unwrap_or_default();
        let mut store = Self {
            spectrum,
            logs,
            fix: folder.join("fdg-fix"),
            runs: folder.join(run_store::FILE_NAME),
            is_behind: false,
            generated: folder.join("fdg-generated"),
            record_file,
            record,
        };
        if store.record.spectrum != store.spectrum_digest() {
            store.record.tests_key.clear();
        }
        if !std::mem::replace(&mut store.record.calls_are_data, true) {
            store.record.worded_calls = store.load().map(|case| WordedCalls::of(&case)).unwrap_or_default();
            if !store.record.worded_calls.is_empty() {
                // Those calls are recorded again, and their answers must outlive the spectrum file.
                store.record.candidates_key.clear();
                store.save_record()?;
            }
        }
        Ok(store)
    }

    pub fn outputs(&self) -> Vec<PathBuf> {
        let journal = self.runs.with_extension("sqlite-journal");
        [&self.spectrum, &self.runs, &journal, &self.logs, &self.fix, &self.generated, &self.record_file]
            .map(PathBuf::clone)
            .into()
    }

    /// How the project was when the case's tests ran.
    pub fn baseline(&self) -> PathBuf {
        self.fix.join("before.json")
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let read = |file: &PathBuf| Some((file.clone(), fs::read(file).ok()?));
        Checkpoint(
            [&self.spectrum, &self.record_file, &self.baseline()].into_iter().filter_map(read).collect(),
        )
    }

    pub fn clear_logs(&self) {
        for log in
            files_beneath(&self.logs).filter(|file| has_extension(file, "log") || has_extension(file, "args"))
        {
            // Then the new run is appended to the old.
            let _ = fs::remove_file(log);
        }
    }

    /// Deletes the generated files that the record lists, and no others.
    pub fn forget(&mut self) {
        let Record { files, worded_calls, .. } = std::mem::take(&mut self.record);
        self.record = Record { calls_are_data: true, worded_calls, ..Record::default() };
        for file in files {
            // One that stays only keeps its name taken.
            let _ = fs::remove_file(self.file_of(&file.class));
        }
    }

    pub fn file_of(&self, class: &str) -> PathBuf {
        self.generated.join(class.trim_start_matches(['.', '/']).replace('.', "/") + ".java")
    }

    pub fn load(&self) -> Option<Case> {
        case::open(&case::Request { path: self.spectrum.clone(), ..case::Request::default() }).ok()
    }

    pub fn save(&mut self, case: &Case) -> Result<()> {
        case::write_spectrum(case, &self.spectrum)?;
        if std::mem::take(&mut self.is_behind) {
            case.run_store().map(RunStore::forget_deliveries).transpose()?;
        }
        self.record.spectrum = self.spectrum_digest();
        self.save_record()
    }

    pub fn save_record(&mut self) -> Result<()> {
        self.record.version = VERSION;
        replace_file(&self.record_file, serde_json::to_vec(&self.record)?)
    }

    fn spectrum_digest(&self) -> String {
        Digest::default().add_bytes(&fs::read(&self.spectrum).unwrap_or_default()).finish()
    }
}

/// An empty file counts, as there is nothing in it to lose.
fn is_spectrum(path: &Path) -> bool {
    let Ok(file) = File::open(path) else { return false };
    let is_empty = file.metadata().is_ok_and(|metadata| metadata.len() == 0);
    let reader: Box<dyn Read> =
        if has_extension(path, "gz") { Box::new(GzDecoder::new(file)) } else { Box::new(file) };
    let mut start = Vec::new();
    is_empty
        || reader.take(4096).read_to_end(&mut start).is_ok()
            && memchr::memmem::find(&start, b"\"fdg-spectrum\"").is_some()
}
