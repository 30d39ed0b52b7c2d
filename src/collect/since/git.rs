//! What Git knows. Only commands that write nothing are used: `git diff` and `git status` refresh the index.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};

/// Far fewer than any system allows on a command line.
const PATHS_AT_ONCE: usize = 200;

/// Its mode, as Git lists it.
const SUBMODULE: &str = "160000";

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
    blob: Option<String>,
    /// The one that holds that content: the project's, or a submodule.
    repository: Repository,
    pub is_tracked: bool,
}

impl Differing {
    /// `None` where it is new.
    pub fn old_content(&self) -> Result<Option<Vec<u8>>> {
        self.blob.as_ref().map(|blob| self.repository.git(["cat-file", "blob", blob])).transpose()
    }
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

    /// With the working tree: staged, unstaged and untracked alike, in submodules too, but not what is ignored.
    pub fn differing(&self, commit: &str) -> Result<Vec<Differing>> {
        let listed =
            self.git(["diff-index", "-z", "--no-renames", "--ignore-submodules=none", commit, "--"])?;
        let file = |path, blob, is_tracked| Differing { path, blob, repository: self.clone(), is_tracked };
        let (mut files, mut in_submodules) = (Vec::new(), Vec::new());
        for entry in fields(&listed).as_chunks::<2>().0 {
            let (facts, path) = (entry[0].to_string_lossy(), self.top.join(entry[1]));
            let [old_mode, mode, old_id, ..] = Vec::from_iter(facts.split(' '))[..] else {
                bail!("git lists {} as {facts}", path.display());
            };
            let old = |kind: &str| old_mode[1..].starts_with(kind).then(|| old_id.to_owned());
            // One that is not checked out, or that lacks its old commit, can only be named.
            match (mode == SUBMODULE).then(|| Self::differing_in_submodule(&path, old(SUBMODULE))) {
                Some(Ok(inside)) => in_submodules.extend(inside),
                _ => files.push(file(path, old("100"), true)),
            }
        }
        let untracked = self.git(["ls-files", "-z", "--others", "--exclude-standard"])?;
        files.extend(fields(&untracked).into_iter().map(|path| file(self.top.join(path), None, false)));
        // A file that was only taken out of the index is in both lists.
        files.sort_by(|a, b| a.path.cmp(&b.path));
        files.dedup_by(|later, first| later.path == first.path);
        Ok(self.without_the_merely_touched(files)?.into_iter().chain(in_submodules).collect())
    }

    /// With no commit, the submodule is new, and so is each of its files.
    fn differing_in_submodule(folder: &Path, commit: Option<String>) -> Result<Vec<Differing>> {
        ensure!(folder.join(".git").exists(), "it is not checked out");
        let submodule = Self { top: folder.to_owned() };
        let empty_tree = || submodule.word(&["hash-object", "-t", "tree", "--stdin"]);
        submodule.differing(&commit.map_or_else(empty_tree, Ok)?)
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
