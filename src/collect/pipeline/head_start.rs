//! The last run's classes with the edited files compiled in, so that its failing tests need not wait for the build.
//!
//! This is a guess at what the build will make: it misses a changed constant's uses, for one. `early` holds it against
//! the build's classes as soon as there are any.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use memchr::memmem;

use super::measure::LastRun;
use crate::collect::options::name_of;
use crate::collect::os::files::{distinct, empty_folder, files_beneath, has_extension, text, write_file};
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::launch::Launch;
use crate::collect::project::{Build, Builder, Project, Suite};

/// Beyond this many, the build is hardly slower.
const MOST_EDITS: usize = 30;

pub struct HeadStart {
    /// Of the suite that had a failing test.
    pub label: String,
    pub launch: Launch,
    pub probed: Arc<ProbedProgram>,
}

/// The error says why the build has to come first. The classes are copied, since the build is about to replace them.
pub fn prepare(builder: &Builder, build: &Build, last: &LastRun) -> Result<HeadStart> {
    let edited = last.edits_since(builder, build).context("the last run had other settings")?;
    ensure!(edited.len() <= MOST_EDITS, "too much has changed");
    ensure!(edited.iter().all(|file| has_extension(file, "java")), "more than Java has changed");
    let (label, _) = last.launches.tests.values().next().context("no test failed")?;
    let recorded = last.launches.by_suite.get(label).context("no JVM ran that test")?;

    let folder = builder.folder.join("head-start");
    empty_folder(&folder)?;
    let launch = copy_classes(recorded, &folder)?;
    let toolchain = builder.toolchain.with_jdk_at(&launch.java_home)?;
    let Suite { program_roots, test_roots } = &launch.suite;
    let read = || ProbedProgram::read(program_roots, test_roots, toolchain.jdk.version);
    if !edited.is_empty() {
        let (before, compiled) = (read()?, folder.join("compiled"));
        let mut flags = Vec::from_iter(launch.jvm_args.iter().map(String::as_str));
        flags.retain(|flag| *flag == "--enable-preview");
        flags.extend(names_parameters(&before, &edited).then_some("-parameters"));
        empty_folder(&compiled)?;
        let class_path = compiler_class_path(&launch, &last.project, &edited);
        toolchain.recompile(&edited, &class_path, &compiled, before.release, &flags, "head-start")?;
        replace_classes(&compiled, &launch)?;
    }
    Ok(HeadStart { label: label.clone(), probed: Arc::new(read()?), launch })
}

/// Gives the launch with the copies in place of its own classes.
fn copy_classes(launch: &Launch, folder: &Path) -> Result<Launch> {
    let mut launch = launch.clone();
    let Launch { suite, class_path, jvm_args, .. } = &mut launch;
    for (number, root) in suite.program_roots.iter_mut().chain(&mut suite.test_roots).enumerate() {
        let copy = folder.join(number.to_string());
        for file in files_beneath(root) {
            write_file(&copy.join(file.strip_prefix(&root)?), fs::read(&file)?)?;
        }
        class_path.iter_mut().filter(|entry| *entry == root).for_each(|entry| entry.clone_from(&copy));
        jvm_args.iter_mut().for_each(|arg| *arg = arg.replace(&text(root), &text(&copy)));
        *root = copy;
    }
    Ok(launch)
}

/// `javac` runs the annotation processors that it finds here. Lombok nearly doubles its time, so it is left out for
/// files that do not use it.
fn compiler_class_path(launch: &Launch, project: &Project, sources: &[PathBuf]) -> Vec<PathBuf> {
    let uses_lombok = |file: &PathBuf| fs::read(file).is_ok_and(|it| memmem::find(&it, b"lombok").is_some());
    let mut class_path = distinct([launch.flat_class_path(), project.compiles_with.clone()].concat());
    if !sources.iter().any(uses_lombok) {
        class_path.retain(|entry| !(name_of(entry).starts_with("lombok") && has_extension(entry, "jar")));
    }
    class_path
}

/// Whether the build compiled these sources with `-parameters`, which frameworks such as Spring depend on.
fn names_parameters(before: &ProbedProgram, sources: &[PathBuf]) -> bool {
    let is_edited = |class: &str| sources.iter().any(|file| file.with_extension("").ends_with(class));
    let mut edited = before.classes().iter().filter(|class| is_edited(&class.name));
    edited.any(|class| memmem::find(&class.bytes, b"MethodParameters").is_some())
}

fn replace_classes(compiled: &Path, launch: &Launch) -> Result<()> {
    // Where the tests take a module from its jar, they would run the code from before the edit.
    let is_loaded = |root: &&PathBuf| {
        launch.class_path.contains(root) || launch.jvm_args.iter().any(|arg| arg.contains(&text(root)))
    };
    let roots = launch.suite.program_roots.iter().chain(&launch.suite.test_roots).filter(is_loaded);
    for file in files_beneath(compiled).filter(|file| has_extension(file, "class")) {
        let class = file.strip_prefix(compiled)?;
        let name = class.file_stem().unwrap_or_default().to_string_lossy();
        let outer = class.with_file_name(format!("{}.class", name.split('$').next().unwrap_or_default()));
        let root = roots.clone().find(|root| root.join(&outer).exists()).context("a class is new")?;
        write_file(&root.join(class), fs::read(&file)?)?;
    }
    Ok(())
}
