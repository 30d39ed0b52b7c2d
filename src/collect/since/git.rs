//! What Git knows. Only commands that write nothing are used: `git diff` and `git status` refresh the index.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};

/// Far fewer than any system allows on a command line.
const PATHS_AT_ONCE: usize = 200;

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Repository {
    /// The top of the working tree.
    pub top: PathBuf,
}

/// A file whose content is not the commit's.
#[derive(Debug)]
pub struct Differing {
    pub path: PathBuf,
    /// The id of its old content, unless it is new.
    pub blob: Option<String>,
    pub is_tracked: bool,
}

impl Repository {
    pub fn around(folder: &Path) -> Result<Self> {
        ensure!(which::which("git").is_ok(), "`git` is not on PATH. Install Git");
        let top = Self { top: folder.to_owned() }.git(["rev-parse", "--show-toplevel"]);
        let top =
            top.with_context(|| format!("{} is not in a Git repository that can be read", folder.display()))?;
        let top = Path::new(OsStr::from_bytes(top.strip_suffix(b"\n").unwrap_or(&top)));
        Ok(Self { top: top.canonicalize()? })
    }

    /// The id of the commit that a revision names.
    pub fn commit(&self, revision: &str) -> Result<String> {
        // No revision starts so, and Git would read it as an option.
        let resolve = |name: &str| {
            let id = (!name.starts_with('-')).then(|| self.word(&["rev-parse", "--verify", "--quiet", name]));
            id?.ok().filter(|id| id.bytes().all(|byte| byte.is_ascii_hexdigit()))
        };
        if let Some(commit) = resolve(revision).and_then(|id| resolve(&format!("{id}^{{commit}}"))) {
            return Ok(commit);
        }
        let top = self.top.display();
        if self.word(&["rev-parse", "--is-shallow-repository"])? == "true" {
            bail!(
                "unknown revision: {top} is a shallow clone, which may lack it. Fetch it, as with \
                 `git fetch --unshallow`"
            );
        }
        bail!(
            "unknown revision: {top} has no such commit. Name one branch, tag or commit, such as HEAD or main"
        )
    }

    /// With the working tree: staged, unstaged and untracked alike, but not what is ignored.
    pub fn differing(&self, commit: &str) -> Result<Vec<Differing>> {
        let listed =
            self.git(["diff-index", "-z", "--no-renames", "--ignore-submodules=dirty", commit, "--"])?;
        let mut files = Vec::new();
        for entry in fields(&listed).chunks_exact(2) {
            let facts = entry[0].to_string_lossy();
            let blob = facts.split(' ').nth(2).filter(|id| id.bytes().any(|digit| digit != b'0'));
            let blob = blob.filter(|_| facts.starts_with(":100")).map(str::to_owned);
            files.push(Differing { path: self.top.join(entry[1]), blob, is_tracked: true });
        }
        let untracked = self.git(["ls-files", "-z", "--others", "--exclude-standard"])?;
        let untracked = fields(&untracked).into_iter().map(|path| self.top.join(path));
        files.extend(untracked.map(|path| Differing { path, blob: None, is_tracked: false }));
        // A file that was only taken out of the index is in both lists.
        files.sort_by(|a, b| a.path.cmp(&b.path));
        files.dedup_by(|later, first| later.path == first.path);
        self.without_the_merely_touched(files)
    }

    /// With a stale index, Git lists every file whose time has changed.
    fn without_the_merely_touched(&self, files: Vec<Differing>) -> Result<Vec<Differing>> {
        let (in_doubt, mut differing): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|file| file.blob.is_some() && file.path.is_file());
        let mut ids = Vec::new();
        for files in in_doubt.chunks(PATHS_AT_ONCE) {
            let paths = files.iter().map(|file| file.path.as_os_str());
            ids.extend(self.git(["hash-object", "--"].map(OsStr::new).into_iter().chain(paths))?);
        }
        let ids = String::from_utf8_lossy(&ids);
        let edited =
            in_doubt.into_iter().zip(ids.lines()).filter(|(file, id)| file.blob.as_deref() != Some(id));
        differing.extend(edited.map(|(file, _)| file));
        Ok(differing)
    }

    pub fn content(&self, blob: &str) -> Result<Vec<u8>> {
        self.git(["cat-file", "blob", blob])
    }

    fn word(&self, arguments: &[&str]) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.git(arguments)?).trim().to_owned())
    }

    fn git(&self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Result<Vec<u8>> {
        let mut git = Command::new("git");
        // A monitor would be a daemon that outlives fdg.
        git.args(["-c", "core.fsmonitor=false"]).args(arguments).current_dir(&self.top).stdin(Stdio::null());
        git.env("GIT_OPTIONAL_LOCKS", "0").env("GIT_TERMINAL_PROMPT", "0");
        let output = git.output().context("cannot start git")?;
        ensure!(output.status.success(), "git says: {}", String::from_utf8_lossy(&output.stderr).trim());
        Ok(output.stdout)
    }
}

fn fields(list: &[u8]) -> Vec<&OsStr> {
    list.split(|&byte| byte == 0).filter(|field| !field.is_empty()).map(OsStr::from_bytes).collect()
}
