//! Finds the program's source files on this machine, wherever the reports were made.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Case;
use super::input::text::CodePage;
use super::input::walk;
use super::notes::Notes;
use crate::spectrum::{Method, Program};

impl Case {
    pub fn source_path(&self, method: &Method) -> Option<PathBuf> {
        let file = method.file.replace('\\', "/");
        let own = is_anchored(&file).then(|| PathBuf::from(&file));
        endings(&file)
            .flat_map(|ending| self.source_roots.iter().map(move |root| root.join(ending)))
            .chain(own)
            .find(|path| path.is_file())
    }
}

/// Whether a path starts from some place on the machine that made the report.
pub fn is_anchored(file: &str) -> bool {
    file.starts_with('/') || file.starts_with("../") || file.get(1..3) == Some(":/")
}

/// What a file's path may be beneath a root, longest first. A relative path counts only whole: its
/// folders are packages, and a file of the same name in another package is another file.
fn endings(file: &str) -> impl Iterator<Item = &str> {
    let anchored = is_anchored(file);
    let tails = file.match_indices('/').filter(move |_| anchored).map(|(slash, _)| &file[slash + 1..]);
    (!anchored).then_some(file).into_iter().chain(tails).filter(|ending| !is_anchored(ending))
}

/// The folders that may hold the sources: those that `--sources` names, and then the case's own.
pub struct SourceSearch {
    pub code_page: CodePage,
    named: Vec<Folder>,
    own: Option<Folder>,
}

struct Folder {
    path: PathBuf,
    by_name: FxHashMap<OsString, Vec<PathBuf>>,
}

pub struct Source {
    pub path: PathBuf,
    /// Its path beneath the folder that it was found in.
    pub name: String,
}

impl SourceSearch {
    pub fn new(named: &[PathBuf], code_page: CodePage, notes: &mut Notes) -> Self {
        let list = |root: &PathBuf| {
            let files =
                walk::files(root, &mut Notes::default()).map_err(|error| notes.problem(root, error)).ok()?;
            Some(Folder::new(root, files.into_iter().map(|file| file.path)))
        };
        Self { code_page, named: named.iter().filter_map(list).collect(), own: None }
    }

    pub fn add_own(&mut self, folder: &Path, files: Vec<PathBuf>) {
        self.own = Some(Folder::new(folder, files));
    }

    /// For each folder that `--sources` names, the roots of the program's files in it.
    pub fn named_roots(&self, program: &Program) -> impl DoubleEndedIterator<Item = (&Path, Vec<PathBuf>)> {
        self.named.iter().map(|folder| (&*folder.path, folder.roots(program)))
    }

    /// Where the sources may be: in the case's folder, or where the reports have `stated`.
    pub fn own_roots(&self, stated: &[String], program: &Program) -> Vec<PathBuf> {
        let Some(own) = &self.own else { return Vec::new() };
        // The case's own copy comes first: what lies at the stated place may have been edited since.
        let mut roots = own.roots(program);
        let stated_here = stated.iter().map(|root| own.path.join(root)).filter(|root| root.is_dir());
        for root in stated_here.chain([own.path.clone()]) {
            if !roots.contains(&root) {
                roots.push(root);
            }
        }
        roots
    }

    /// One file, to be read for what a report leaves out. Where several fit as well, it is none of them.
    pub fn find(&self, file: &str, stated: &[String]) -> Option<Source> {
        let folders = || self.named.iter().chain(&self.own);
        let original = Some(PathBuf::from(file)).filter(|path| is_anchored(file) && path.is_file());
        let found = endings(file).find_map(|ending| {
            folders().find_map(|folder| {
                let path = if ending.contains('/') || ending == file {
                    folder.find(ending)?
                } else {
                    // A bare name, such as `__init__.py`, is too little to go by.
                    let is_original = |path: &PathBuf| {
                        original.as_ref().is_none_or(|it| same_file::is_same_file(it, path).unwrap_or(false))
                    };
                    Some(folder.path.join(ending)).filter(|path| path.is_file() && is_original(path))?
                };
                let beneath = path.strip_prefix(&folder.path).ok().filter(|it| !it.as_os_str().is_empty());
                let name = beneath.map_or(ending.into(), |it| it.to_string_lossy().replace('\\', "/"));
                Some(Source { path, name })
            })
        });
        let own = self.own.as_ref().map_or(Path::new(""), |own| &own.path);
        let elsewhere = || {
            original
                .clone()
                .or_else(|| stated.iter().map(|root| own.join(root).join(file)).find(|it| it.is_file()))
        };
        found.or_else(|| Some(Source { path: elsewhere()?, name: file.to_owned() }))
    }
}

impl Folder {
    fn new(path: &Path, files: impl IntoIterator<Item = PathBuf>) -> Self {
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for file in files {
            by_name.entry(file.file_name().unwrap_or_default().to_owned()).or_default().push(file);
        }
        Self { path: path.to_owned(), by_name }
    }

    fn ending_in<'a>(&'a self, ending: &'a str) -> impl Iterator<Item = &'a PathBuf> {
        let namesakes = Path::new(ending).file_name().and_then(|name| self.by_name.get(name));
        namesakes.into_iter().flatten().filter(move |path| path.ends_with(ending))
    }

    fn find(&self, ending: &str) -> Option<PathBuf> {
        let depth = |path: &&PathBuf| path.components().count();
        let least = self.ending_in(ending).map(|path| depth(&path)).min();
        match self.ending_in(ending).filter(|path| Some(depth(path)) == least).collect::<Vec<_>>()[..] {
            [only] => Some(only.clone()),
            _ => Some(self.path.join(ending)).filter(|path| path.is_file()),
        }
    }

    /// The folders beneath which its files hold the program's sources, the fullest first.
    fn roots(&self, program: &Program) -> Vec<PathBuf> {
        let wanted: FxHashSet<String> =
            program.methods().iter().map(|method| method.file.replace('\\', "/")).collect();
        let mut counts: FxHashMap<&Path, usize> = FxHashMap::default();
        for file in &wanted {
            let Some(ending) = endings(file).find(|ending| self.ending_in(ending).next().is_some()) else {
                continue;
            };
            let depth = Path::new(ending).components().count();
            for root in self.ending_in(ending).filter_map(|path| path.ancestors().nth(depth)) {
                *counts.entry(root).or_default() += 1;
            }
        }
        let mut roots: Vec<_> = counts.into_iter().collect();
        roots.sort_by_key(|&(root, count)| (std::cmp::Reverse(count), root.components().count(), root));
        roots.into_iter().map(|(root, _)| root.to_owned()).collect()
    }
}
