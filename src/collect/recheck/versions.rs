//! What is kept for checking a fix: the project as it was collected, and the last fix that held.
//!
//! Only fingerprints are in the case. Classes and tried tests are in the work folder.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::snapshot::Snapshot;
use crate::collect::live::AnswerNow;
use crate::collect::options::{Options, work_folder};
use crate::collect::os::digest::{lasting_name, quoted};
use crate::collect::os::files::{create_folder, empty_folder, files_beneath, replace_file};
use crate::collect::project::Builder;
use crate::collect::store::Store;
use crate::collect::suite::results::Launches;
use crate::java::Tried;

const VERSION: u64 = 1;
const LAST_RUN: &str = "last.json";
const HELD: &str = "held.json";

/// The project as the case's tests ran on it.
#[derive(Default, Serialize, Deserialize)]
pub struct Before {
    pub snapshot: Snapshot,
    /// The test classes of tasks other than the usual one.
    pub other_classes: BTreeSet<String>,
    /// Copies of the program's folders and jars. Empty until the suite has ended.
    pub classes: Vec<PathBuf>,
}

/// What a check saw of the edited program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fix {
    /// What each Incorrect candidate does on the edited program.
    pub answers: Vec<AnswerNow>,
    /// The answers as tests.
    #[serde(default)]
    pub tried: Vec<Tried>,
}

impl Before {
    pub fn load(store: &Store) -> Result<Option<Self>> {
        read(&store.baseline())
    }

    /// Call it before other tests are saved, so that they are never held against this one.
    pub fn discard(store: &Store) -> Result<()> {
        remove(&store.baseline())
    }

    /// Call it when the case's tests are saved. `roots` are the program's, which the next build will replace.
    pub fn keep(
        builder: &Builder,
        snapshot: &Snapshot,
        launches: &Launches,
        roots: &[PathBuf],
        is_reused: bool,
    ) -> Result<()> {
        let store = Store::open(&builder.options.out, builder.folder)?;
        if is_reused && store.baseline().exists() {
            return Ok(());
        }
        let folder = folder_of(builder.options, builder.folder);
        create_folder(&store.fix)?;
        forget(&folder)?;
        let folder = folder.join("before");
        if !roots.is_empty() {
            empty_folder(&folder)?;
        }
        let copy = |(index, root): (usize, &PathBuf)| {
            let copy = folder.join(if root.is_file() { format!("{index}.jar") } else { index.to_string() });
            for file in files_beneath(root) {
                let to = PathBuf::from_iter(copy.components().chain(file.strip_prefix(root)?.components()));
                to.parent().map(create_folder).transpose()?;
                fs::copy(&file, to).with_context(|| format!("cannot copy {}", file.display()))?;
            }
            anyhow::Ok(copy)
        };
        let classes = roots.iter().enumerate().map(copy).collect::<Result<_>>()?;
        let baseline =
            Self { snapshot: snapshot.clone(), other_classes: launches.other_classes.clone(), classes };
        write(&store.baseline(), &baseline)
    }
}

impl Fix {
    /// The one that the last check of this case found to hold.
    pub fn that_held(options: &Options) -> Result<Option<Self>> {
        read(&folder_of(options, &work_folder(&options.project, &options.plain)?).join(HELD))
    }

    /// Records whether the edit that was checked last holds.
    pub fn judge(folder: &Path, holds: bool) -> Result<()> {
        match read::<Self>(&folder.join(LAST_RUN))?.filter(|_| holds) {
            Some(fix) => write(&folder.join(HELD), &fix),
            None => remove(&folder.join(HELD)),
        }
    }

    pub(super) fn keep(&self, folder: &Path) -> Result<()> {
        create_folder(folder)?;
        write(&folder.join(LAST_RUN), self)
    }
}

/// One for each case of a project.
pub fn folder_of(options: &Options, work: &Path) -> PathBuf {
    work.join(format!("fix-{}", lasting_name(&quoted(&options.out))))
}

/// They are about a program that is no more.
pub fn forget(folder: &Path) -> Result<()> {
    [HELD, LAST_RUN].iter().try_for_each(|name| remove(&folder.join(name)))
}

fn remove(file: &Path) -> Result<()> {
    match fs::remove_file(file) {
        Err(error) if error.kind() != ErrorKind::NotFound => {
            Err(error).with_context(|| format!("cannot remove {}", file.display()))
        }
        _ => Ok(()),
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u64,
    #[serde(flatten)]
    contents: T,
}

fn write(file: &Path, contents: &impl Serialize) -> Result<()> {
    replace_file(file, serde_json::to_vec(&Versioned { version: VERSION, contents })?)
}

fn read<T: DeserializeOwned>(file: &Path) -> Result<Option<T>> {
    #[derive(Deserialize)]
    struct Header {
        version: u64,
    }
    let name = file.display();
    let bytes = match fs::read(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        read => read.with_context(|| format!("cannot read {name}"))?,
    };
    let damaged = || format!("{name} is damaged. Take the edit back, and collect the case again");
    let Header { version } = serde_json::from_slice(&bytes).with_context(damaged)?;
    ensure!(
        version == VERSION,
        "{name}: version {version} is not known to this fdg, which reads {VERSION}. Upgrade fdg"
    );
    serde_json::from_slice(&bytes).map(Some).with_context(damaged)
}
