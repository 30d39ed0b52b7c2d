//! The session file: a header line, then a JSON line for each answer or undo.
//!
//! It is only ever appended to, so a crash can damage nothing but the line being written.
//! It is locked only for each change, so several fdgs can answer on one case.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use super::decisions::{Choice, Confirmation};
use crate::session::Verdict;

const HEADER: &[u8] = b"{\"format\":\"fdg-session\",\"version\":1}\n";
const FORMAT: &str = "fdg-session";
const VERSION: u64 = 1;
/// Room for over a hundred thousand answers.
const MAX_BYTES: u64 = 64 << 20;
/// A change takes milliseconds, but the first release held the lock for as long as it ran.
const LONGEST_WAIT: Duration = Duration::from_secs(5);
const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub enum Event {
    Answer(Answer),
    /// Takes back the latest answer about that test.
    Undo(TestKey),
    Choose(Choice),
    Confirm(Confirmation),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    #[serde(flatten)]
    pub key: TestKey,
    pub verdict: Verdict,
    /// The right value as a Java expression, where the user typed one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected: Option<String>,
    /// For a call, its method, as `pkg.Class#name(I)V`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub method: Option<String>,
    /// A skip that holds for every other call of `method` too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub whole_method: bool,
    /// The path of the value that was pointed at as wrong.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    #[serde(default, rename = "by", skip_serializing_if = "Author::is_person")]
    pub author: Author,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Author {
    #[default]
    Person,
    /// A coding agent, whose answers a person may overrule.
    Agent,
}

impl Author {
    fn is_person(&self) -> bool {
        *self == Self::Person
    }
}

/// Generators reuse names, so a test is known by its body too.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TestKey {
    pub test: String,
    /// The body's fingerprint, where the source is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub body: Option<String>,
}

#[derive(Debug, Default)]
pub struct Contents {
    pub events: Vec<Event>,
    pub warnings: Vec<String>,
    /// The file without a torn last line.
    intact: Vec<u8>,
}

/// Reads without locking, as a writer never changes what is already whole. A missing file is an empty one.
pub fn read(path: &Path) -> Result<Contents> {
    refuse_special_files(path)?;
    match File::open(path) {
        Ok(file) => parse(&file, path),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Contents::default()),
        Err(error) => Err(error).with_context(|| format!("{}: cannot read the answers", path.display())),
    }
}

/// One of a session file's writers.
#[derive(Debug)]
pub struct Journal {
    path: PathBuf,
    /// What the file held when it was last seen.
    intact: Vec<u8>,
    stamp: Option<(u64, SystemTime)>,
}

/// The journal, locked against other writers. The lock goes with the process, however that ends.
pub struct Turn<'a> {
    journal: &'a mut Journal,
    file: File,
    /// How much of `intact` the file holds. It may have been deleted, and is then written again, whole.
    held: usize,
}

impl Journal {
    pub fn open(path: &Path) -> Result<(Self, Contents)> {
        let mut journal = Self { path: path.to_owned(), intact: Vec::new(), stamp: None };
        let contents = journal.take_turn()?.1;
        Ok((journal, contents))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether another writer may have been at it. It costs one look at the file's size and time.
    pub fn has_changed(&self) -> bool {
        stamp(&self.path).is_some_and(|now| Some(now) != self.stamp)
    }

    /// For when what a turn read was not taken in.
    pub fn look_again(&mut self) {
        self.stamp = None;
    }

    /// With all that every writer has saved so far.
    pub fn take_turn(&mut self) -> Result<(Turn<'_>, Contents)> {
        self.stamp = stamp(&self.path);
        refuse_special_files(&self.path)?;
        let mut turn = Turn { file: open_locked(&self.path)?, journal: self, held: 0 };
        let Journal { path, intact, .. } = &mut *turn.journal;
        let mut contents = parse(&turn.file, path)?;
        turn.held = contents.intact.len();
        if contents.events.is_empty() && intact.len() > turn.held {
            (contents, turn.held) = (parse(&intact[..], path)?, 0);
        }
        *intact = std::mem::take(&mut contents.intact);
        Ok((turn, contents))
    }
}

impl Turn<'_> {
    /// On disk once this returns `Ok`; otherwise the file holds the events that it held before.
    pub fn append(mut self, event: &Event) -> Result<()> {
        let mut whole = self.journal.intact.clone();
        match whole.last() {
            None => whole.extend(HEADER),
            Some(b'\n') => {}
            Some(_) => whole.push(b'\n'),
        }
        serde_json::to_writer(&mut whole, event)?;
        whole.push(b'\n');
        if let Err(error) = self.write_after_held(&whole[self.held..]) {
            // If this fails too, what is left is a torn line, which readers pass over.
            let _ = self.file.set_len(self.held as u64);
            return Err(error).with_context(|| format!("cannot write {}", self.journal.path.display()));
        }
        self.journal.intact = whole;
        Ok(())
    }

    fn write_after_held(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.set_len(self.held as u64)?;
        self.file.seek(SeekFrom::Start(self.held as u64))?;
        self.file.write_all(bytes)?;
        self.file.sync_data()?;
        // Makes a new file's name durable too, where the system lets a folder be synced.
        if self.held == 0 {
            let _ = File::open(folder_of(&self.journal.path)).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }
}

impl Drop for Turn<'_> {
    /// Closing is not enough: a child process that is just starting shares the lock.
    fn drop(&mut self) {
        self.journal.stamp = stamp(&self.journal.path);
        let _ = self.file.unlock();
    }
}

fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let found = fs::metadata(path).ok()?;
    Some((found.len(), found.modified().ok()?))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn refuse_special_files(path: &Path) -> Result<()> {
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        bail!(
            "{}: not a regular file, so it cannot hold answers. Give --session a file's name",
            path.display()
        );
    }
    Ok(())
}

fn open_locked(path: &Path) -> Result<File> {
    let cannot_save =
        || format!("{}: cannot save answers here; name another file with --session", path.display());
    fs::create_dir_all(folder_of(path)).with_context(cannot_save)?;
    let file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path);
    let file = file.with_context(cannot_save)?;
    let began = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) if began.elapsed() < LONGEST_WAIT => {
                thread::sleep(Duration::from_millis(2))
            }
            Err(TryLockError::WouldBlock) => bail!(
                "{}: these answers are in use by another fdg. Quit that one, or name another file with --session",
                path.display()
            ),
            Err(TryLockError::Error(error)) => return Err(error).with_context(cannot_save),
        }
    }
}

fn parse(file: impl Read, path: &Path) -> Result<Contents> {
    let name = path.display();
    let mut bytes = Vec::new();
    file.take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)
        .with_context(|| format!("{name}: cannot read the answers"))?;
    if bytes.len() as u64 > MAX_BYTES {
        bail!("{name}: over {} MB, so not a session file. Name another with --session", MAX_BYTES >> 20);
    }

    let mut contents = Contents::default();
    let mut has_header = false;
    let mut intact_length = 0;
    for (index, raw) in bytes.split_inclusive(|&byte| byte == b'\n').enumerate() {
        let line = raw.strip_prefix(UTF8_BOM).unwrap_or(raw).trim_ascii();
        let is_whole = raw.ends_with(b"\n");
        if line.is_empty() {
            // Passed over.
        } else if !has_header {
            if !is_whole && is_torn_header(line) {
                break;
            }
            check_header(line).with_context(|| name.to_string())?;
            has_header = true;
        } else {
            match serde_json::from_slice(line) {
                Ok(event) => contents.events.push(event),
                Err(_) if !is_whole => {
                    contents.warnings.push(format!(
                        "{name}: its last line was cut off while being saved, and is ignored. The answers before it are whole"
                    ));
                    break;
                }
                Err(error) => contents.warnings.push(format!(
                    "{name}:{}: this line is damaged, and is ignored ({error}). Mend or delete it",
                    index + 1
                )),
            }
        }
        intact_length += raw.len();
    }
    bytes.truncate(if has_header { intact_length } else { 0 });
    contents.intact = bytes;
    Ok(contents)
}

/// After a power cut, the unwritten part of a file may read as zeros.
fn is_torn_header(line: &[u8]) -> bool {
    let written = line.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    HEADER.starts_with(&line[..written])
}

fn check_header(line: &[u8]) -> Result<()> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        version: u64,
    }
    if line.starts_with(b"\xff\xfe") || line.starts_with(b"\xfe\xff") || line.get(1) == Some(&0) {
        bail!("this file is UTF-16, and a session file is UTF-8. Save it again as UTF-8");
    }
    match serde_json::from_slice::<Header>(line) {
        Ok(header) if header.format == FORMAT && header.version == VERSION => Ok(()),
        Ok(header) if header.format == FORMAT => {
            bail!(
                "session version {} is not known to this fdg, which reads {VERSION}. Upgrade fdg",
                header.version
            )
        }
        _ => bail!("not an fdg session file, so it is left as it is. Name another file with --session"),
    }
}
