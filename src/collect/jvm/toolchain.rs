//! A JDK, with fdg's own Java compiled for it.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use include_dir::{Dir, include_dir};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::collect::jvm::connection::Jvm;
use crate::collect::jvm::jdk::Jdk;
use crate::collect::os::digest::Digest;
use crate::collect::os::files::{create_folder, has_extension, join_paths, replace_file, text, write_file};
use crate::collect::os::locks::take_turn;
use crate::collect::os::logs::log_excerpt;
use crate::collect::os::process::Children;

/// A folder for each part. Each is compiled at first use, against `core` and the project's own libraries.
static JAVA: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/java");

/// For JVMs that live for seconds, where the optimising compiler costs more than it saves.
pub fn quick_start() -> Vec<String> {
    // A JVM that is given two garbage collectors does not start.
    let options = ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"]
        .map(|name| std::env::var(name).unwrap_or_default());
    let collector = options.iter().all(|options| !options.contains("GC")).then_some("-XX:+UseSerialGC");
    ["-XX:TieredStopAtLevel=1"].into_iter().chain(collector).map(str::to_owned).collect()
}

#[derive(Clone)]
pub struct Toolchain {
    pub jdk: Jdk,
    pub children: Children,
    /// fdg's cache, which all projects share.
    pub cache: PathBuf,
    pub logs: PathBuf,
}

impl Toolchain {
    /// The same, with the JDK that a build ran its tests on.
    pub fn with_jdk_at(&self, home: &Path) -> Result<Self> {
        if same_file::is_same_file(
            home.parent().filter(|_| home.ends_with("jre")).unwrap_or(home),
            &self.jdk.home,
        )
        .unwrap_or(false)
        {
            return Ok(self.clone());
        }
        let jdk = Jdk::at(home).context("the build runs its tests on a JDK that fdg cannot use")?;
        Ok(Self { jdk, ..self.clone() })
    }

    pub fn log(&self, name: &str) -> PathBuf {
        self.logs.join(format!("{name}.log"))
    }

    pub fn helpers(&self) -> PathBuf {
        self.cache.join("helpers")
    }

    pub fn core(&self) -> Result<PathBuf> {
        self.compile_part("core", &[])
    }

    /// It holds only a manifest, since the agent's classes are among the core's.
    pub fn agent_jar(&self) -> Result<PathBuf> {
        const MANIFEST: &str =
            "Manifest-Version: 1.0\nPremain-Class: fdg.agent.Agent\nCan-Retransform-Classes: true\n";
        let path = self.helpers().join(format!("agent-{}.jar", Digest::of(MANIFEST)));
        if !path.is_file() {
            let mut jar = ZipWriter::new(Cursor::new(Vec::new()));
            jar.start_file("META-INF/MANIFEST.MF", SimpleFileOptions::default())?;
            jar.write_all(MANIFEST.as_bytes())?;
            create_folder(&self.helpers())?;
            replace_file(&path, jar.finish()?.into_inner())?;
        }
        Ok(path)
    }

    /// The folder of a part's classes.
    pub fn helper(&self, part: &str, libraries: &[PathBuf]) -> Result<PathBuf> {
        let class_path: Vec<_> =
            libraries.iter().cloned().chain([self.core()?]).chain(self.jdk.compiler_jar()).collect();
        self.compile_part(part, &class_path)
    }

    fn compile_part(&self, part: &str, class_path: &[PathBuf]) -> Result<PathBuf> {
        let files =
            embedded_files(JAVA.get_dir(part).with_context(|| format!("fdg has no Java called {part}"))?);
        let mut digest = Digest::default();
        digest.add((self.jdk.version, class_path));
        for file in &files {
            digest.add(file.path()).add_bytes(file.contents());
        }
        let helpers = self.helpers();
        let classes = helpers.join(format!("{}-{}", part.replace('/', "-"), digest.finish()));
        if classes.is_dir() {
            return Ok(classes);
        }
        // Another thread, or another fdg, may be compiling it.
        create_folder(&helpers)?;
        let _turn = take_turn(&classes.with_extension("lock"), &self.children, &|_| Ok(()))?;
        if classes.is_dir() {
            return Ok(classes);
        }

        // Built aside and renamed, so that an interruption leaves nothing that looks finished.
        let staging =
            tempfile::tempdir_in(&helpers).with_context(|| format!("cannot write {}", helpers.display()))?;
        let mut sources = Vec::new();
        for file in files {
            let path = staging.path().join(file.path());
            write_file(&path, file.contents())?;
            sources.extend(Some(path).filter(|path| has_extension(path, "java")));
        }
        let built = staging.path().join(part);
        let mut flags = vec!["-proc:none", "-encoding", "UTF-8"];
        // These run in JVMs that the build chooses, which may be older than this JDK.
        if self.jdk.version > 8 && ["core", "maven"].contains(&part) {
            flags.extend(["--release", "8", "-Xlint:-options"]);
        }
        self.javac(&sources, class_path, &built, &flags, "helper").with_context(|| {
            format!("cannot compile fdg's `{part}` helper with {}", self.jdk.home.display())
        })?;
        fs::rename(built, &classes).with_context(|| format!("cannot write {}", classes.display()))?;
        Ok(classes)
    }

    pub fn javac(
        &self,
        sources: &[PathBuf],
        class_path: &[PathBuf],
        out: &Path,
        flags: &[&str],
        log: &str,
    ) -> Result<()> {
        let mut arguments = vec!["-d".to_owned(), text(out)];
        arguments.extend(["-cp".to_owned(), join_paths(&[class_path, &[out.to_owned()]].concat())?]);
        arguments.extend(sources.iter().map(|source| text(source)));
        let mut command = Command::new(self.jdk.tool("javac"));
        command
            .args(quick_start().iter().map(|flag| format!("-J{flag}")))
            .args(["-g", "-nowarn"])
            .args(flags);
        command.arg(self.argument_file(&arguments)?);
        let log = self.log(log);
        if !self.children.run(&mut command, &log, None, &|_| {})?.is_some_and(|status| status.success()) {
            bail!("javac failed:{}", log_excerpt(&log));
        }
        Ok(())
    }

    /// Compiles some files of a program against the rest, for the Java `release` that it was built for: classes of
    /// another would reach each other's private members in another way.
    pub fn recompile(
        &self,
        sources: &[PathBuf],
        class_path: &[PathBuf],
        out: &Path,
        release: u32,
        more_flags: &[&str],
        log: &str,
    ) -> Result<()> {
        let release = release.max(8).to_string();
        let mut flags =
            vec!["-encoding", "UTF-8", "-source", &release, "-target", &release, "-implicit:none"];
        flags.extend((self.jdk.version >= 23).then_some("-proc:full"));
        self.javac(sources, class_path, out, &[&flags, more_flags].concat(), log)
    }

    /// `java`, up to where the main class goes.
    pub fn java(&self, flags: &[String], class_path: &[PathBuf]) -> Result<Command> {
        // Below what any system allows on a command line.
        const LONGEST: usize = 30_000;
        let mut command = Command::new(self.jdk.tool("java"));
        let arguments = ["-cp".to_owned(), join_paths(class_path)?];
        if arguments[1].len() > LONGEST && self.jdk.version > 8 {
            command.args(flags).arg(self.argument_file(&arguments)?);
        } else {
            command.args(flags).args(arguments);
        }
        Ok(command)
    }

    pub fn start(&self, command: Command, log: &str) -> Result<Jvm> {
        Jvm::start(&self.children, command, &self.log(log))
    }

    /// `@file`, beside the logs whose commands name it.
    fn argument_file(&self, arguments: &[String]) -> Result<String> {
        let quoted =
            |argument: &String| format!("\"{}\"\n", argument.replace('\\', "\\\\").replace('"', "\\\""));
        let file = self.logs.join(format!("{}.args", Digest::of(arguments)));
        write_file(&file, arguments.iter().map(quoted).collect::<String>())?;
        Ok(format!("@{}", file.display()))
    }
}

fn embedded_files(folder: &'static Dir) -> Vec<&'static include_dir::File<'static>> {
    folder.files().chain(folder.dirs().flat_map(embedded_files)).collect()
}
