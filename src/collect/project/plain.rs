//! A project without a build tool: classes named by flags, or sources that fdg compiles.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::{Builder, Project, Suite, junit, libraries};
use crate::collect::options::PlainPaths;
use crate::collect::os::digest::Digest;
use crate::collect::os::files::{distinct, empty_folder, files_beneath, has_extension};
use crate::collect::program::roots::{Root, named_classes};

pub fn build(builder: &Builder) -> Result<Project> {
    let folder = &builder.options.project;
    let PlainPaths { classes, test_classes, libraries, sources, test_sources } = &builder.options.plain;
    let usual =
        |path: &str| Some(folder.join(path)).filter(|path| path.is_dir()).into_iter().collect::<Vec<_>>();
    let or_usual = |given: &Vec<PathBuf>, path| if given.is_empty() { usual(path) } else { given.clone() };
    let (sources, test_sources) =
        (or_usual(sources, "src/main/java"), or_usual(test_sources, "src/test/java"));
    if classes.is_empty()
        && let Some(advice) = super::other_languages::advice(sources.first().unwrap_or(folder))
    {
        anyhow::bail!(advice);
    }
    ensure!(
        !classes.is_empty() || !sources.is_empty(),
        "{} has no pom.xml, build.gradle or src/main/java. Run fdg in a project's folder, or name the program with \
         --classes (or --sources) and its tests with --test-classes (or --test-sources)",
        folder.display()
    );
    ensure!(
        !test_classes.is_empty() || !test_sources.is_empty(),
        "no tests found: {} has no src/test/java. Name the tests with --test-classes or --test-sources",
        folder.display()
    );

    // Said here, since javac would only complain of missing symbols.
    classes.iter().try_for_each(|root| Root::open(root).map(drop))?;

    let (resources, test_resources) = (usual("src/main/resources"), usual("src/test/resources"));
    let mut files = Digest::default();
    for input in [&sources, &test_sources].into_iter().flatten() {
        java_files(input).for_each(|file| _ = files.add_stamps(&file));
    }
    builder.unless_built(&files.finish(), || {
        let program_roots = match classes.as_slice() {
            [] => vec![compile(builder, &sources, libraries, "classes")?],
            _ => classes.clone(),
        };
        let mut class_path = [program_roots.clone(), libraries.clone()].concat();
        let tests =
            if test_classes.is_empty() { read_sources(&test_sources) } else { read_classes(test_classes)? };
        class_path.extend(libraries::find(builder, None, &junit::missing_for(&tests, &class_path))?);
        let test_roots = match test_classes.as_slice() {
            [] => vec![compile(builder, &test_sources, &class_path, "test-classes")?],
            _ => test_classes.clone(),
        };
        // A build would have copied these beside the classes that it compiled.
        let test_resources = test_resources.into_iter().filter(|_| test_classes.is_empty());
        let resources = resources.into_iter().filter(|_| classes.is_empty());
        let suite = Suite {
            folder: folder.clone(),
            class_path: distinct(
                test_roots.iter().cloned().chain(test_resources).chain(resources).chain(class_path),
            ),
            jvm_args: vec!["-ea".to_owned()],
            classes: named_classes(&test_roots)?,
            test_roots,
            ..Suite::default()
        };
        let (source_roots, test_source_roots) = (sources.clone(), test_sources.clone());
        Ok(Project {
            program_roots,
            source_roots,
            test_source_roots,
            suites: vec![suite],
            ..Project::default()
        })
    })
}

fn java_files(root: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    files_beneath(root).filter(|file| has_extension(file, "java") && !file.ends_with("module-info.java"))
}

fn read_sources(roots: &[PathBuf]) -> Vec<Vec<u8>> {
    roots.iter().flat_map(|root| java_files(root)).filter_map(|file| fs::read(file).ok()).collect()
}

fn read_classes(roots: &[PathBuf]) -> Result<Vec<Vec<u8>>> {
    let mut classes = Vec::new();
    for path in roots {
        let mut root = Root::open(path)?;
        classes.extend(root.classes(0).values().filter_map(|entry| root.read(entry).ok()));
    }
    Ok(classes)
}

fn compile(builder: &Builder, roots: &[PathBuf], class_path: &[PathBuf], name: &str) -> Result<PathBuf> {
    let out = builder.folder.join(name);
    empty_folder(&out)?;
    let files: Vec<_> = roots.iter().flat_map(|root| java_files(root)).collect();
    if files.is_empty() {
        return Ok(out);
    }
    builder.stage.show(&format!("javac: {name}"));
    let is_utf8 = read_sources(roots).iter().all(|bytes| std::str::from_utf8(bytes).is_ok());
    let flags = ["-encoding", if is_utf8 { "UTF-8" } else { "ISO-8859-1" }];
    builder.toolchain.javac(&files, class_path, &out, &flags, "build").map_err(|error| {
        anyhow!("{error:#}\nMend the sources, or name the libraries that they need with --classpath")
    })?;
    Ok(out)
}
