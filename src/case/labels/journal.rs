//! The session file: a header line, then a JSON line for each answer or undo.
//!
//! It is only ever appended to, so a crash can damage nothing but the line being written.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use crate::session::Verdict;

const HEADER: &[u8] = b"{\"format\":\"fdg-session\",\"version\":1}\n";
const FORMAT: &str = "fdg-session";
const VERSION: u64 = 1;
/// Room for over a hundred thousand answers.
const MAX_BYTES: u64 = 64 << 20;
const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub enum Event {
    Answer(Answer),
    /// Takes back the latest answer about that test.
    Undo(TestKey),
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

/// The one writer of a session file. The lock goes with the process, however that ends.
#[derive(Debug)]
pub struct Writer {
    path: PathBuf,
    file: File,
    intact: Vec<u8>,
}

impl Writer {
    pub fn open(path: &Path) -> Result<(Self, Contents)> {
        refuse_special_files(path)?;
        let file = open_locked(path)?;
        let mut contents = parse(&file, path)?;
        let intact = std::mem::take(&mut contents.intact);
        Ok((Self { path: path.to_owned(), file, intact }, contents))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// On disk once this returns `Ok`; otherwise the file holds the events that it held before.
    pub fn append(&mut self, event: &Event) -> Result<()> {
        let mut addition = match self.intact.last() {
            None => HEADER.to_vec(),
            Some(b'\n') => Vec::new(),
            Some(_) => vec![b'\n'],
        };
        serde_json::to_writer(&mut addition, event)?;
        addition.push(b'\n');

        self.follow_path()?;
        if let Err(error) = self.write_after_intact(&addition) {
            // If this fails too, what is left is a torn line, which readers pass over.
            let _ = self.file.set_len(self.intact.len() as u64);
            return Err(error).with_context(|| format!("cannot write {}", self.path.display()));
        }
        self.intact.extend(addition);
        Ok(())
    }

    fn write_after_intact(&mut self, bytes: &[u8]) -> io::Result<()> {
        let end = self.intact.len() as u64;
        // The file may have lost its start since it was read; it is then written again, whole.
        if self.file.metadata()?.len() < end {
            self.file.rewind()?;
            self.file.write_all(&self.intact)?;
        }
        self.file.set_len(end)?;
        self.file.seek(SeekFrom::Start(end))?;
        self.file.write_all(bytes)?;
        self.file.sync_data()
    }

    /// Writing to a file that has lost its name would succeed, and lose the answer.
    fn follow_path(&mut self) -> Result<()> {
        let Ok(at_path) = same_file::Handle::from_path(&self.path) else {
            self.file = open_locked(&self.path)?;
            return Ok(());
        };
        if at_path != same_file::Handle::from_file(self.file.try_clone()?)? {
            bail!("another program replaced {}; quit and resume to use it", self.path.display());
        }
        Ok(())
    }
}

impl Drop for Writer {
    /// Closing is not enough: a child process that is just starting shares the lock.
    fn drop(&mut self) {
        let _ = self.file.unlock();
    }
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
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder).with_context(cannot_save)?;
    let file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path);
    let file = file.with_context(cannot_save)?;
    match file.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => bail!(
            "{}: these answers are in use by another fdg. Quit that one, or name another file with --session",
            path.display()
        ),
        Err(TryLockError::Error(error)) => return Err(error).with_context(cannot_save),
    }
    // Makes the new file's name durable too, where the system lets a folder be synced.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(file)
}

fn parse(file: &File, path: &Path) -> Result<Contents> {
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
