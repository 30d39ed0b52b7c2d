//! The program with probes in it: its lines, and a jar to stand before each of its roots on a class path.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::collect::bytecode::{ClassFile, Plan, instrument};
use crate::collect::os::files::{create_folder, distinct, listed};
use crate::collect::program::roots::Root;
use crate::collect::project::Project;
use crate::spectrum::{Coverage, LineId, Method, MethodId, Program};

pub struct ProbedProgram {
    pub program: Arc<Program>,
    /// The newest Java release that any of its classes was compiled for.
    pub release: u32,
    pub warnings: Vec<String>,
    roots: Vec<ProgramRoot>,
    parents: FxHashMap<String, String>,
    /// The slot of each class that has a static initialiser. They follow the lines' slots.
    initialisers: FxHashMap<String, usize>,
}

struct ProgramRoot {
    path: PathBuf,
    manifest: Option<String>,
    classes: Vec<Class>,
}

struct Class {
    name: String,
    bytes: Vec<u8>,
    /// The numbers of its first method and line. `None` where it is copied as it is.
    first: Option<(MethodId, LineId)>,
}

/// Each root of the program, and the jar that shadows its classes.
#[derive(Clone, Default)]
pub struct Overlays {
    jars: Vec<(PathBuf, PathBuf)>,
    pub warnings: Vec<String>,
}

impl ProbedProgram {
    pub fn read(project: &Project, java_version: u32) -> Result<Self> {
        let mut scan = Scan::default();
        let mut roots = Vec::new();
        for path in &project.program_roots {
            let holds_tests = project.suites.iter().any(|suite| suite.test_roots.contains(path));
            let mut root = Root::open(path)?;
            let mut classes = Vec::new();
            for (name, entry) in root.classes(java_version) {
                let bytes = root
                    .read(&entry)
                    .with_context(|| format!("cannot read {entry} in {}", path.display()))?;
                let first = scan.add(&name, &bytes, holds_tests);
                classes.push(Class { name, bytes, first });
            }
            roots.push(ProgramRoot { path: path.clone(), manifest: root.manifest(), classes });
        }
        let warnings = scan.check(&project.program_roots, java_version)?;
        let Scan { methods, line_count, parents, initialised, release, .. } = scan;
        let initialisers = initialised.into_iter().zip(line_count..).collect();
        Ok(Self { program: Arc::new(Program::new(methods)), release, warnings, roots, parents, initialisers })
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
        let range = |text: &str| {
            let (start, end) = text.split_once('-')?;
            Some(start.parse().ok()?..end.parse().ok()?)
        };
        Coverage::from_ranges(self.program.line_count(), ranges.split(',').filter_map(range))
    }

    pub fn write_overlays(&self, folder: &Path) -> Result<Overlays> {
        create_folder(folder)?;
        let initialisers = &|class: &str| self.initialisers_of(class);
        let mut overlays = Overlays::default();
        for (index, root) in self.roots.iter().enumerate() {
            let probe = |class: &Class| {
                let Some((first_method, first_line)) = class.first else {
                    return Ok((class.bytes.clone(), Vec::new()));
                };
                let plan = Plan { first_method, first_line, initialisers };
                instrument(&ClassFile::parse(&class.bytes)?, &plan)
                    .map(|probed| (probed.bytes, probed.coarse))
            };
            let (classes, coarse): (Vec<_>, Vec<_>) =
                root.classes.par_iter().map(probe).collect::<Result<_>>()?;
            overlays.warnings.extend(coarse.into_iter().flatten().map(|method| {
                let Method { class, name, .. } = self.program.method(method);
                format!(
                    "{class}.{name} has no room for a probe on each line, so its lines are not told apart"
                )
            }));
            let jar = folder.join(format!("probed-{index}.jar"));
            write_jar(
                &jar,
                root.manifest.as_deref(),
                root.classes.iter().map(|class| class.name.clone()).zip(classes),
            )
            .with_context(|| format!("cannot write {}", jar.display()))?;
            overlays.jars.push((root.path.clone(), jar));
        }
        Ok(overlays)
    }

    /// Adds the test classes that read the program's constants, which uses a class without running any of it.
    pub fn with_tests(&self, mut overlays: Overlays, project: &Project, folder: &Path) -> Result<Overlays> {
        let plan =
            Plan { first_method: 0, first_line: 0, initialisers: &|class| self.initialisers_of(class) };
        let probe = |(name, bytes): (String, Vec<u8>)| {
            let mut class = ClassFile::parse(&bytes).ok()?;
            class.methods.iter_mut().for_each(|method| method.forget_lines());
            Some((name, instrument(&class, &plan).ok().filter(|probed| probed.has_probes)?.bytes))
        };
        let test_roots = distinct(project.suites.iter().flat_map(|suite| suite.test_roots.clone()));
        for (index, path) in
            test_roots.iter().filter(|root| !project.program_roots.contains(root)).enumerate()
        {
            let mut root = Root::open(path)?;
            let read =
                root.classes(0).into_iter().filter_map(|(name, entry)| Some((name, root.read(&entry).ok()?)));
            let classes: Vec<_> = read.collect::<Vec<_>>().into_par_iter().filter_map(probe).collect();
            let jar = folder.join(format!("probed-tests-{index}.jar"));
            write_jar(&jar, None, classes).with_context(|| format!("cannot write {}", jar.display()))?;
            overlays.jars.push((path.clone(), jar));
        }
        Ok(overlays)
    }

    fn initialisers_of(&self, class: &str) -> Vec<usize> {
        let lineage =
            std::iter::successors(Some(class), |class| self.parents.get(*class).map(String::as_str));
        // Damaged class files could be each other's parents.
        lineage.take(100).filter_map(|class| self.initialisers.get(class).copied()).collect()
    }
}

impl Overlays {
    /// The roots stay, for their resources.
    pub fn class_path(&self, plain: &[PathBuf]) -> Vec<PathBuf> {
        let overlay = |entry| self.jars.iter().find(|(root, _)| root == entry).map(|(_, jar)| jar);
        plain.iter().flat_map(|entry| overlay(entry).into_iter().chain([entry])).cloned().collect()
    }
}

/// It has no entries for folders, so a test that looks one up still finds the original.
fn write_jar(
    path: &Path,
    manifest: Option<&str>,
    classes: impl IntoIterator<Item = (String, Vec<u8>)>,
) -> Result<()> {
    let mut jar = ZipWriter::new(BufWriter::new(File::create(path)?));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    if let Some(manifest) = manifest {
        jar.start_file("META-INF/MANIFEST.MF", stored)?;
        // Generated tests join the program's packages.
        let mut unsealed = manifest.lines().filter(|line| !line.starts_with("Sealed:"));
        unsealed.try_for_each(|line| writeln!(jar, "{line}"))?;
    }
    for (name, bytes) in classes {
        jar.start_file(format!("{name}.class"), stored)?;
        jar.write_all(&bytes)?;
    }
    Ok(jar.finish()?.flush()?)
}

#[derive(Default)]
struct Scan {
    methods: Vec<Method>,
    line_count: usize,
    seen: FxHashSet<String>,
    parents: FxHashMap<String, String>,
    initialised: Vec<String>,
    release: u32,
    without_lines: Vec<String>,
    unreadable: Vec<String>,
}

impl Scan {
    fn add(&mut self, name: &str, bytes: &[u8], among_tests: bool) -> Option<(MethodId, LineId)> {
        let class = ClassFile::parse(bytes)
            .map_err(|error| self.unreadable.push(format!("{name}.class: {error}")))
            .ok()?;
        if class.name != name {
            self.unreadable.push(format!(
                "{name}.class holds {}, so its root is not where the packages start",
                class.name
            ));
            return None;
        }
        let uses_junit = || {
            ["org/junit/", "junit/framework/"]
                .iter()
                .any(|mark| memchr::memmem::find(bytes, mark.as_bytes()).is_some())
        };
        let outer = name.split('$').next().unwrap_or(name);
        let is_test = among_tests && (uses_junit() || outer.ends_with("Test") || outer.ends_with("Tests"));
        if is_test || !self.seen.insert(name.to_owned()) {
            return None;
        }
        self.release = self.release.max(class.release);
        self.parents.extend(class.parent.iter().map(|parent| (name.to_owned(), parent.to_string())));
        let file = match (&class.source_file, name.rsplit_once('/')) {
            (Some(file), Some((package, _))) => format!("{package}/{file}"),
            (Some(file), None) => file.to_string(),
            (None, _) => format!("{outer}.java"),
        };
        let first = (self.methods.len(), self.line_count);
        for method in class.methods.iter().filter(|method| !method.lines.is_empty()) {
            self.line_count += method.lines.len();
            self.methods.push(Method {
                class: name.replace('/', "."),
                name: method.name.to_string(),
                descriptor: method.descriptor.to_string(),
                file: file.clone(),
                lines: method.lines.clone(),
                ..Method::default()
            });
        }
        if class.methods.iter().any(|method| method.is_initialiser()) {
            self.initialised.push(name.to_owned());
        }
        if self.methods.len() == first.0 && !class.methods.is_empty() && !class.is_synthetic {
            self.without_lines.push(name.replace('/', "."));
        }
        Some(first)
    }

    /// Fails where nothing can be measured, and otherwise warns of what cannot.
    fn check(&self, roots: &[PathBuf], java_version: u32) -> Result<Vec<String>> {
        const DEBUG: &str =
            "Compile with `javac -g`, or `debug` set to true in Maven's or Gradle's compiler options";
        let roots = listed(roots);
        if self.methods.is_empty() {
            ensure!(self.without_lines.is_empty(), "the classes in {roots} have no line numbers. {DEBUG}");
            let cause = self.unreadable.first().map(|cause| format!(" ({cause})")).unwrap_or_default();
            bail!(
                "no classes of the program were found in {roots}{cause}. Name their folders or jars with --classes"
            );
        }
        ensure!(
            self.release <= java_version,
            "the classes in {roots} were compiled for Java {}, and the JDK is {java_version}. Set JAVA_HOME to a newer JDK",
            self.release
        );
        let without_lines = self.without_lines.first().map(|example| {
            let count = self.without_lines.len();
            format!("classes without line numbers cannot be suspects: {count}, such as {example}. {DEBUG}")
        });
        let unreadable = self.unreadable.first().map(|example| {
            format!(
                "class files that cannot be read cannot be suspects: {}, such as {example}",
                self.unreadable.len()
            )
        });
        Ok(without_lines.into_iter().chain(unreadable).collect())
    }
}
