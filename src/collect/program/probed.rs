//! The program and its tests as class files, and each class with its line probes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};
use rustc_hash::FxHashMap;

use super::roots::Root;
use super::scan::{Role, Scan, uses_framework};
use crate::collect::bytecode::{ClassFile, Numbering, instrument};
use crate::collect::jvm::agent::Welcome;
use crate::collect::os::locks::lock;
use crate::spectrum::{Coverage, Method, Program};

#[derive(Default)]
pub struct ProbedProgram {
    pub program: Arc<Program>,
    pub numbering: Numbering,
    /// The newest Java release that any of its classes was compiled for.
    pub release: u32,
    /// The program's folders and jars.
    pub roots: Vec<PathBuf>,
    classes: Vec<Class>,
    by_name: FxHashMap<String, usize>,
    parents: FxHashMap<String, String>,
    /// The slot of each class that has a static initialiser. They follow the lines' slots.
    initialisers: FxHashMap<String, usize>,
    warnings: Mutex<BTreeSet<String>>,
}

pub struct Class {
    /// Such as `a/b/C`.
    pub name: String,
    pub bytes: Vec<u8>,
    pub role: Role,
    /// Which of the program's roots holds it, if any does.
    pub root: Option<usize>,
}

impl ProbedProgram {
    pub fn read(program_roots: &[PathBuf], test_roots: &[PathBuf], java_version: u32) -> Result<Self> {
        let (mut scan, mut classes, mut by_name) = (Scan::default(), Vec::new(), FxHashMap::default());
        let mut helpers = Vec::new();
        let of_program = program_roots.iter().enumerate().map(|(index, path)| (Some(index), path));
        let of_tests =
            test_roots.iter().filter(|path| !program_roots.contains(path)).map(|path| (None, path));
        for (index, path) in of_program.chain(of_tests) {
            let mut root = Root::open(path)?;
            let names = root.classes(java_version);
            let read = |(name, entry): (String, String)| {
                let bytes = root
                    .read(&entry)
                    .with_context(|| format!("cannot read {entry} in {}", path.display()))?;
                Ok((name, bytes))
            };
            let all: Vec<(String, Vec<u8>)> = names.into_iter().map(read).collect::<Result<_>>()?;
            let is_helper = index.is_some()
                && is_untested_module(path, test_roots)
                && program_roots.len() > 1
                && all.iter().any(|(_, bytes)| uses_framework(bytes));
            helpers.extend(module_of(path).and_then(Path::file_name).filter(|_| is_helper).map(|it| {
                format!(
                    "the module {} is no suspect: it uses a test framework, and is taken to help the tests",
                    it.display()
                )
            }));
            let index = index.filter(|_| !is_helper);
            for (name, bytes) in all {
                let role = match index {
                    Some(_) => scan.add(&name, &bytes, test_roots.contains(path)),
                    None => Some(Role::Test),
                };
                if let Some(role) = role.filter(|_| !by_name.contains_key(&name)) {
                    by_name.insert(name.clone(), classes.len());
                    classes.push(Class { name, bytes, role, root: index });
                }
            }
        }
        let warnings =
            Mutex::new(scan.check(program_roots, java_version)?.into_iter().chain(helpers).collect());
        let Scan { methods, line_count, parents, initialised, release, .. } = scan;
        let program = Arc::new(Program::new(methods));
        Ok(Self {
            numbering: Numbering::new(Arc::clone(&program)),
            program,
            release,
            roots: program_roots.to_vec(),
            classes,
            by_name,
            parents,
            initialisers: initialised.into_iter().zip(line_count..).collect(),
            warnings,
        })
    }

    /// Takes a name such as `a/b/C`. `None` for a library's class.
    pub fn class(&self, name: &str) -> Option<&Class> {
        self.by_name.get(name).map(|&index| &self.classes[index])
    }

    /// Those of the program, and those of its tests.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// Whether each class of `other` is here too, to the byte.
    pub fn includes(&self, other: &Self) -> bool {
        other.classes.iter().all(|its| self.class(&its.name).is_some_and(|own| own.bytes == its.bytes))
    }

    /// What an agent needs to have this program's classes rewritten, and to size `fdg.Probe`.
    pub fn welcome(&self) -> Welcome {
        let (classes, lines) =
            (self.classes.iter().map(|it| it.name.clone()).collect(), self.program.line_count());
        Welcome { classes, lines, slots: lines + self.initialisers.len(), ..Welcome::default() }
    }

    /// Whether a class that is being loaded has the methods and lines that were numbered, and a warning if not.
    /// Another agent, or the packaging of a jar, may have changed it.
    pub fn recognises(&self, name: &str, bytes: &[u8]) -> bool {
        let shape = |bytes| {
            let methods = ClassFile::parse(bytes).ok()?.methods.into_iter().filter(|it| !it.lines.is_empty());
            Some(Vec::from_iter(methods.map(|it| (it.name, it.lines))))
        };
        let Some(class) = self.class(name) else { return false };
        let is_same = class.role == Role::Test || class.bytes == bytes || shape(&class.bytes) == shape(bytes);
        if !is_same {
            let name = name.replace('/', ".");
            lock(&self.warnings)
                .insert(format!("{name} is not measured where the tests load another version of it"));
        }
        is_same
    }

    /// What cannot be measured, as far as the classes have been probed.
    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).iter().cloned().collect()
    }

    /// What `fdg.Probe` needs. It is on the boot class path so that every class loader shares it.
    pub fn jvm_flags(&self, core: &Path) -> Vec<String> {
        let lines = self.program.line_count();
        vec![
            format!("-Xbootclasspath/a:{}", core.display()),
            format!("-Dfdg.lines={lines}"),
            format!("-Dfdg.slots={}", lines + self.initialisers.len()),
        ]
    }

    /// Reads what `Wire.ranges` writes.
    pub fn coverage(&self, ranges: &str) -> Coverage {
        Coverage::from_ranges(self.program.line_count(), read_ranges(ranges))
    }

    /// `None` where the class needs none.
    pub fn with_probes(&self, name: &str, bytes: &[u8]) -> Option<Vec<u8>> {
        let class = self.class(name).and_then(|_| ClassFile::parse(bytes).ok())?;
        let warn = |warning| _ = lock(&self.warnings).insert(warning);
        let probed = instrument(&class, &self.numbering, &|class| self.initialisers_of(class))
            .map_err(|error| warn(format!("{name} is not measured: {error}")))
            .ok()?;
        for &method in &probed.coarse {
            let Method { class, name, .. } = self.program.method(method);
            warn(format!(
                "{class}.{name} has no room for a probe on each line, so its lines are not told apart"
            ));
        }
        probed.has_probes.then_some(probed.bytes)
    }

    fn initialisers_of(&self, class: &str) -> Vec<usize> {
        let lineage =
            std::iter::successors(Some(class), |class| self.parents.get(*class).map(String::as_str));
        // Damaged class files could be each other's parents.
        lineage.take(100).filter_map(|class| self.initialisers.get(class).copied()).collect()
    }
}

/// The module of a build that made this folder or jar.
fn module_of(root: &Path) -> Option<&Path> {
    root.ancestors().find(|it| it.ends_with("target") || it.ends_with("build"))?.parent()
}

fn is_untested_module(root: &Path, test_roots: &[PathBuf]) -> bool {
    module_of(root).is_some_and(|module| test_roots.iter().all(|tests| module_of(tests) != Some(module)))
}

/// Reads what `Wire.ranges` writes.
pub fn read_ranges(ranges: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
    ranges.split(',').filter_map(|range| {
        let (start, end) = range.split_once('-')?;
        Some(start.parse().ok()?..end.parse().ok()?)
    })
}
