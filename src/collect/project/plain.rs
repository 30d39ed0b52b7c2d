//! A project without a build tool: classes named by flags, or sources that fdg compiles.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use walkdir::{DirEntry, WalkDir};

use super::failure::BuildFailure;
use super::launch::Launch;
use super::{Builder, Project, Suite, flat_folder, frameworks, libraries};
use crate::collect::options::PlainPaths;
use crate::collect::os::digest::Digest;
use crate::collect::os::files::{
    create_folder, distinct, empty_folder, files_beneath, has_extension, replace_file,
};
use crate::collect::program::roots::Root;
use crate::collect::questions::older_release;

#[derive(Serialize, Deserialize)]
pub struct Plain {
    pub project: Project,
    pub launch: Launch,
    /// Changes with the sources, and with all that is on the class path.
    pub fingerprint: String,
    /// The user's folders and jars that it is made of.
    pub inputs: Vec<PathBuf>,
}

pub fn build(builder: &Builder) -> Result<Plain> {
    let paths = find_parts(builder)?;
    // Said here, since javac would only complain of missing symbols.
    paths.classes.iter().try_for_each(|root| Root::open(root).map(drop))?;

    let mut plain = unless_built(builder, &paths)?;
    let mut digest = Digest::default();
    for entry in &plain.launch.class_path {
        // A build of the user's writes its classes anew even when nothing has changed.
        if entry.is_dir() || paths.classes.contains(entry) {
            digest.add_contents(entry);
        } else {
            digest.add_stamps(entry);
        }
    }
    plain.fingerprint = digest.add(&paths).finish();
    plain.launch.jvm_args.extend(builder.options.jvm_args.iter().cloned());
    frameworks::complete(&mut plain.launch, builder.toolchain, &|wanted| {
        libraries::find(builder, None, wanted)
    })?;
    Ok(plain)
}

/// What the flags name, and otherwise what the folder holds.
fn find_parts(builder: &Builder) -> Result<PlainPaths> {
    let (folder, mut paths) = (&builder.options.project, builder.options.plain.clone());
    for (given, path) in [(&mut paths.sources, "src/main/java"), (&mut paths.test_sources, "src/test/java")] {
        if given.is_empty() {
            *given = usual(folder, path);
        }
    }
    if [&paths.classes, &paths.sources, &paths.test_classes, &paths.test_sources]
        .iter()
        .all(|it| it.is_empty())
        && let Some(found) = flat_folder::parts(folder)
    {
        paths = PlainPaths { libraries: [paths.libraries, found.libraries.clone()].concat(), ..found };
    }
    ensure!(
        !paths.classes.is_empty() || !paths.sources.is_empty(),
        "{} has no pom.xml, build.gradle or Java files of its own. Run fdg in a project's folder, or name the \
         program with --classes (or --sources) and its tests with --test-classes (or --test-sources)",
        folder.display()
    );
    ensure!(
        !paths.test_classes.is_empty() || !paths.test_sources.is_empty(),
        "no tests found: {} has no src/test/java. Name the tests with --test-classes or --test-sources",
        folder.display()
    );
    Ok(paths)
}

fn usual(folder: &Path, path: &str) -> Vec<PathBuf> {
    Vec::from_iter(Some(folder.join(path)).filter(|path| path.is_dir()))
}

/// The last result, where neither the sources nor anything on its class path has changed since.
fn unless_built(builder: &Builder, paths: &PlainPaths) -> Result<Plain> {
    let mut sources = Digest::default();
    for root in paths.sources.iter().chain(&paths.test_sources) {
        java_files(root).chain(resources_among(builder, root)).for_each(|file| _ = sources.add_stamps(&file));
    }
    let resources =
        ["src/main/resources", "src/test/resources"].map(|it| usual(&builder.options.project, it));
    let jdk = (&builder.toolchain.jdk, older_release(builder.options, &builder.toolchain.jdk));
    let inputs = sources.add((env!("CARGO_PKG_VERSION"), jdk, paths, &resources)).finish();
    let key = |plain: &Plain| {
        let mut digest = Digest::default();
        plain.launch.class_path.iter().for_each(|entry| _ = digest.add_stamps(entry));
        digest.add(&inputs).finish()
    };
    let record = builder.folder.join("build.json");
    let last =
        fs::read(&record).ok().and_then(|bytes| serde_json::from_slice::<(String, Plain)>(&bytes).ok());
    if let Some((_, plain)) =
        last.filter(|(last_key, plain)| !builder.options.fresh && *last_key == key(plain))
    {
        builder.stage.finish("unchanged");
        return Ok(plain);
    }
    let plain = compile_all(builder, paths, resources)?;
    replace_file(&record, serde_json::to_vec(&(key(&plain), &plain))?)?;
    builder.stage.finish("done");
    Ok(plain)
}

fn compile_all(builder: &Builder, paths: &PlainPaths, resources: [Vec<PathBuf>; 2]) -> Result<Plain> {
    let PlainPaths { classes, test_classes, libraries, sources, test_sources } = paths;
    let is_mixed = classes.is_empty() && test_classes.is_empty() && sources == test_sources;
    let mut program_roots = classes.clone();
    if classes.is_empty() && !is_mixed {
        program_roots.push(compile(builder, sources, libraries, "classes")?);
    }
    let mut class_path = [program_roots.clone(), libraries.clone()].concat();
    let tests =
        if test_classes.is_empty() { read_sources(test_sources) } else { read_classes(test_classes)? };
    class_path.extend(libraries::find(builder, None, &frameworks::missing_for(&tests, &class_path))?);
    let test_roots = match test_classes.as_slice() {
        [] => vec![compile(builder, test_sources, &class_path, "test-classes")?],
        _ => test_classes.clone(),
    };
    if is_mixed {
        program_roots = test_roots.clone();
    }
    // A build would have copied these beside the classes that it compiled.
    let [resources, test_resources] = resources;
    let test_resources = test_resources.into_iter().filter(|_| test_classes.is_empty());
    let resources = resources.into_iter().filter(|_| classes.is_empty());
    let suite = Suite { program_roots: distinct(program_roots), test_roots };
    let launch = Launch {
        class_path: distinct(
            suite.test_roots.iter().cloned().chain(test_resources).chain(resources).chain(class_path),
        ),
        suite: suite.clone(),
        java_home: builder.toolchain.jdk.home.clone(),
        folder: builder.options.project.clone(),
        jvm_args: vec!["-ea".to_owned()],
        ..Launch::default()
    };
    let (source_roots, test_source_roots) = (sources.clone(), test_sources.clone());
    let project = Project { classes: suite, source_roots, test_source_roots, ..Project::default() };
    let given = launch.class_path.iter().filter(|entry| !entry.starts_with(builder.folder));
    let compiled =
        [(classes, sources), (test_classes, test_sources)].into_iter().filter(|(given, _)| given.is_empty());
    let inputs = distinct(given.chain(compiled.flat_map(|(_, sources)| sources)).cloned());
    Ok(Plain { project, launch, fingerprint: String::new(), inputs })
}

fn java_files(root: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    files_beneath(root).filter(|file| has_extension(file, "java") && !file.ends_with("module-info.java"))
}

/// The files that lie among the sources and that an IDE or Ant would copy beside the classes.
fn resources_among(builder: &Builder, root: &Path) -> Vec<PathBuf> {
    let is_users = |entry: &DirEntry| {
        !entry.file_name().to_string_lossy().starts_with('.') && !builder.is_ours(entry.path())
    };
    let entries = WalkDir::new(root).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    let files = entries.filter_entry(is_users).flatten().filter(|entry| entry.file_type().is_file());
    let is_code = |file: &PathBuf| ["java", "class", "jar"].iter().any(|it| has_extension(file, it));
    files.map(DirEntry::into_path).filter(|file| !is_code(file)).collect()
}

fn copy_resources(builder: &Builder, root: &Path, out: &Path) -> Result<()> {
    for file in resources_among(builder, root) {
        let copy = out.join(file.strip_prefix(root)?);
        copy.parent().map(create_folder).transpose()?;
        fs::copy(&file, copy).with_context(|| format!("cannot copy {}", file.display()))?;
    }
    Ok(())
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
    roots.iter().try_for_each(|root| copy_resources(builder, root, &out))?;
    let files = distinct(roots.iter().flat_map(|root| java_files(root)));
    if files.is_empty() {
        return Ok(out);
    }
    builder.stage.show(&format!("javac: {name}"));
    let is_utf8 = read_sources(roots).iter().all(|bytes| std::str::from_utf8(bytes).is_ok());
    let flags = ["-encoding", if is_utf8 { "UTF-8" } else { "ISO-8859-1" }];
    let javac = |flags: &[&str]| builder.toolchain.javac(&files, class_path, &out, flags, "build");
    // Sources that need a newer release are compiled as usual, and the generator then says what it cannot read.
    let release = older_release(builder.options, &builder.toolchain.jdk).map(|it| it.to_string());
    if release.is_some_and(|it| javac(&[&flags[..], &["--release", &it]].concat()).is_ok()) {
        return Ok(out);
    }
    javac(&flags).map_err(|error| {
        let message =
            format!("{error:#}\nMend the sources, or name the libraries that they need with --classpath");
        BuildFailure::new(builder, &message, &str::to_owned)
    })?;
    Ok(out)
}
