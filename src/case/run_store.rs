//! The recorded runs of a case, in an SQLite file that is only added to: trees of calls, values, and steps.
//!
//! New calls go here at once. The spectrum file takes them in when it is next written, and until then whoever opens
//! the case finds them here.

use std::collections::HashMap;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;
use rusqlite::{Connection, OpenFlags, OptionalExtension, params};
use serde::{Deserialize, Serialize};

use super::call::RecordedCall;
use super::{Case, Question};
use crate::run::steps::Trace;
use crate::run::{CallValues, Tree};
use crate::spectrum::{CandidateId, Coverage, LineId, Outcome, Place, Run};

pub const FILE_NAME: &str = "fdg-runs.sqlite";
const VERSION: u32 = 1;
/// After a fix that fails, the answers about the versions before it still make tests.
const VERSIONS_KEPT: i64 = 4;
/// Far above a tree of the most calls that are kept.
const LARGEST_ENTRY: u64 = 2 << 30;

/// What was recorded of one version of the program. A spectrum file names it by these two fields.
#[derive(Debug, Serialize, Deserialize)]
pub struct RunStore {
    pub file: PathBuf,
    /// Random, so that no spectrum file can take another's runs for its own.
    pub id: u32,
    #[serde(skip)]
    trees: Mutex<HashMap<String, Arc<Tree>>>,
    /// The latest to be read, with its test. One may take 100 MB.
    #[serde(skip)]
    trace: Mutex<Option<(String, Arc<Trace>)>>,
}

/// What one recording adds to a case.
#[derive(Default, Serialize, Deserialize)]
pub struct Delivery {
    /// These two come with a test's first recording.
    pub run: Option<Run>,
    #[serde(skip)]
    pub tree: Option<Arc<Tree>>,
    pub calls: Vec<NewCall>,
    #[serde(default)]
    pub steps: Vec<NewStep>,
}

#[derive(Serialize, Deserialize)]
pub struct NewStep {
    pub name: String,
    pub lines: Vec<LineId>,
    pub within: RecordedCall,
}

#[derive(Default, Serialize, Deserialize)]
pub struct NewCall {
    pub name: String,
    pub lines: Vec<LineId>,
    pub place: Place,
    pub call: RecordedCall,
    /// Masked.
    #[serde(skip)]
    pub values: CallValues,
    /// These two come from a fixed version.
    pub is_correct: Option<bool>,
    pub wrong_values: Vec<String>,
}

impl RunStore {
    pub fn at(file: PathBuf, id: u32) -> Self {
        Self { file, id, trees: Mutex::default(), trace: Mutex::default() }
    }

    /// For another version of the program. The oldest that the file holds make room.
    pub fn create(file: &Path) -> Result<Self> {
        let store = Self::at(file.to_owned(), fastrand::u32(..));
        let begin = || {
            let database = Connection::open(file)?;
            database.busy_timeout(Duration::from_secs(30))?;
            if database.pragma_query_value(None, "user_version", |row| row.get::<_, u32>(0))? == 0 {
                database.execute_batch(&format!(
                    "CREATE TABLE IF NOT EXISTS versions (id INTEGER);
                     CREATE TABLE IF NOT EXISTS entries (version INTEGER, kind TEXT, name TEXT, data BLOB, PRIMARY KEY (version, kind, name));
                     PRAGMA user_version = {VERSION}"
                ))?;
            }
            anyhow::Ok(())
        };
        begin().with_context(|| format!("cannot write {}. If it is damaged, delete it", file.display()))?;
        store.with(true, |database| {
            database.execute("INSERT INTO versions VALUES (?)", [store.id])?;
            database
                .execute("DELETE FROM versions WHERE rowid <= last_insert_rowid() - ?", [VERSIONS_KEPT])?;
            Ok(database.execute("DELETE FROM entries WHERE version NOT IN (SELECT id FROM versions)", [])?)
        })?;
        Ok(store)
    }

    fn with<T>(&self, writes: bool, work: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        let attempt = || {
            // Where the file is write-protected, this opens it for reading.
            let mut database = Connection::open_with_flags(&self.file, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
            database.busy_timeout(Duration::from_secs(30))?;
            let version: u32 = database.pragma_query_value(None, "user_version", |row| row.get(0))?;
            ensure!(
                version == VERSION,
                "its version {version} is not known to this fdg, which reads {VERSION}. Upgrade fdg"
            );
            let transaction = database.transaction()?;
            let result = work(&transaction)?;
            transaction.commit()?;
            Ok(result)
        };
        attempt().with_context(|| {
            format!(
                "cannot {} the recorded runs in {}",
                if writes { "write" } else { "read" },
                self.file.display()
            )
        })
    }

    /// Each entry is a kind, a name and its data. All are stored, or none.
    pub fn put(&self, entries: Vec<(&str, &str, Vec<u8>)>) -> Result<()> {
        let packed = entries.into_par_iter().map(|(kind, name, data)| {
            let mut packed = ZlibEncoder::new(Vec::new(), Compression::fast());
            packed.write_all(&data)?;
            Ok((kind, name, packed.finish()?))
        });
        let packed: Vec<_> = packed.collect::<Result<_>>()?;
        self.with(true, |database| {
            let mut insert = database.prepare("INSERT OR REPLACE INTO entries VALUES (?, ?, ?, ?)")?;
            packed.iter().try_for_each(|(kind, name, data)| {
                Ok(insert.execute(params![self.id, kind, name, data]).map(drop)?)
            })
        })
    }

    pub fn get(&self, kind: &str, name: &str) -> Result<Option<Vec<u8>>> {
        self.with(false, |database| {
            let query = "SELECT data FROM entries WHERE version = ? AND kind = ? AND name = ?";
            let packed =
                database.query_row(query, params![self.id, kind, name], |row| row.get(0)).optional()?;
            packed.map(unpack).transpose()
        })
    }

    pub fn append(&self, delivery: &Delivery) -> Result<()> {
        let values =
            delivery.calls.par_iter().map(|new| Ok(("values", &*new.name, serde_json::to_vec(&new.values)?)));
        let mut entries: Vec<_> = values.collect::<Result<_>>()?;
        if let (Some(run), Some(tree)) = (&delivery.run, &delivery.tree) {
            entries.push(("tree", &run.test, tree.to_bytes()?));
            self.trees().insert(run.test.clone(), Arc::clone(tree));
        }
        if let Some(first) =
            delivery.calls.first().map(|it| &it.name).or(delivery.steps.first().map(|it| &it.name))
        {
            entries.push(("delivery", first, serde_json::to_vec(delivery)?));
        }
        self.put(entries)
    }

    pub fn put_trace(&self, test: &str, trace: Arc<Trace>) -> Result<()> {
        self.put(vec![("trace", test, trace.to_bytes()?)])?;
        *self.trace.lock().unwrap_or_else(PoisonError::into_inner) = Some((test.to_owned(), trace));
        Ok(())
    }

    pub fn has_trace(&self, test: &str) -> Result<bool> {
        let query = "SELECT 1 FROM entries WHERE version = ? AND kind = 'trace' AND name = ?";
        self.with(false, |database| Ok(database.prepare(query)?.exists(params![self.id, test])?))
    }

    /// Those that the spectrum file may lack, oldest first.
    fn deliveries(&self) -> Result<Vec<Delivery>> {
        self.with(false, |database| {
            let mut query = database
                .prepare("SELECT data FROM entries WHERE version = ? AND kind = 'delivery' ORDER BY rowid")?;
            let rows = query.query_map([self.id], |row| row.get(0))?;
            rows.map(|packed| Ok(serde_json::from_slice(&unpack(packed?)?)?)).collect()
        })
    }

    /// Once the spectrum file has them.
    pub fn forget_deliveries(&self) -> Result<()> {
        self.with(true, |database| {
            Ok(database
                .execute("DELETE FROM entries WHERE version = ? AND kind = 'delivery'", [self.id])
                .map(drop)?)
        })
    }

    fn trees(&self) -> MutexGuard<'_, HashMap<String, Arc<Tree>>> {
        self.trees.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn unpack(packed: Vec<u8>) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    ZlibDecoder::new(&packed[..]).take(LARGEST_ENTRY).read_to_end(&mut data)?;
    Ok(data)
}

impl Case {
    /// `None` for a case that came without one, such as a lone copy of its spectrum file.
    pub fn run_store(&self) -> Option<&RunStore> {
        self.runs.as_deref().filter(|store| !self.spectrum.runs.is_empty() && store.file.is_file())
    }

    /// Every call of a failing test's run. It is read once.
    pub fn tree(&self, test: &str) -> Result<Option<Arc<Tree>>> {
        let Some(store) = self.run_store() else { return Ok(None) };
        if let Some(known) = store.trees().get(test) {
            return Ok(Some(Arc::clone(known)));
        }
        let Some(bytes) = store.get("tree", test)? else { return Ok(None) };
        let tree = Tree::from_bytes(&bytes, self.spectrum.program.methods().len());
        let tree = Arc::new(tree.with_context(|| store.file.display().to_string())?);
        store.trees().insert(test.to_owned(), Arc::clone(&tree));
        Ok(Some(tree))
    }

    /// The steps of a failing test's run. `None` until they have been recorded, which follows its calls.
    pub fn trace(&self, test: &str) -> Result<Option<Arc<Trace>>> {
        let Some(store) = self.run_store() else { return Ok(None) };
        let mut latest = store.trace.lock().unwrap_or_else(PoisonError::into_inner);
        if latest.as_ref().is_none_or(|(known, _)| known != test) {
            let Some(bytes) = store.get("trace", test)? else { return Ok(None) };
            let trace = Trace::from_bytes(&bytes).with_context(|| store.file.display().to_string())?;
            *latest = Some((test.to_owned(), Arc::new(trace)));
        }
        Ok(latest.as_ref().map(|(_, trace)| Arc::clone(trace)))
    }

    /// A call's values in full. `None` for a test, and where the case has only the call's rows.
    pub fn values(&self, candidate: CandidateId) -> Result<Option<CallValues>> {
        let Some(store) = self.run_store() else { return Ok(None) };
        let stored = store.get("values", &self.spectrum.candidates[candidate].name)?;
        stored
            .map(|json| CallValues::stored(&json).with_context(|| store.file.display().to_string()))
            .transpose()
    }

    /// What it has already stays as it is.
    pub fn add(&mut self, Delivery { run, calls, steps, .. }: Delivery) {
        let spectrum = Arc::make_mut(&mut self.spectrum);
        spectrum
            .runs
            .extend(run.filter(|run| spectrum.runs.iter().all(|known| known.test != run.test)).map(Arc::new));
        for NewCall { name, lines, place, call, is_correct, wrong_values, .. } in calls {
            let is_new = spectrum.candidates.iter().all(|known| known.name != name);
            let Some(method) = spectrum.program.methods().get(call.method).filter(|_| is_new) else {
                continue;
            };
            self.truth
                .labels
                .extend(is_correct.map(|it| (name.clone(), if it { Outcome::Pass } else { Outcome::Fail })));
            self.truth.wrong_values.extend((!wrong_values.is_empty()).then(|| (name.clone(), wrong_values)));
            let (call, coverage) =
                (call.worded(method), Coverage::from_lines(spectrum.program.line_count(), lines));
            spectrum.candidates.push(call.candidate(name, coverage, Arc::new(place)));
            self.questions.push(Some(Arc::new(Question::Call(call))));
        }
        for NewStep { name, lines, within } in steps {
            let is_new = spectrum.candidates.iter().all(|known| known.name != name);
            if let Some(method) = spectrum.program.methods().get(within.method).filter(|_| is_new) {
                let (step, coverage) =
                    (within.worded(method), Coverage::from_lines(spectrum.program.line_count(), lines));
                spectrum.candidates.push(step.step_candidate(name, coverage));
                self.questions.push(Some(Arc::new(Question::Step(step))));
            }
        }
    }

    /// Takes in the calls that were recorded after its spectrum file was written.
    pub(super) fn add_later_calls(&mut self) {
        match self.run_store().map(RunStore::deliveries) {
            Some(Ok(deliveries)) => deliveries.into_iter().for_each(|delivery| self.add(delivery)),
            Some(Err(error)) => self
                .warnings
                .push(format!("{error:#}. Calls show only their rows until the case is collected again")),
            None => {}
        }
    }
}
