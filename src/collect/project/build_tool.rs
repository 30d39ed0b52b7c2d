//! Starting Maven or Gradle with fdg's addition to it.
//!
//! Another build tool needs a [`Kind`], a file like `maven.rs` for its command line, and an addition that speaks as
//! `exchange.rs` describes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Result, bail};

use super::exchange::{self, Exchange, Orders};
use super::layout::gradle_root;
use super::{Builder, gradle, maven};
use crate::collect::os::files::text;
use crate::collect::os::logs::log_excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Maven,
    Gradle,
}

pub const GRADLE_SETTINGS: [&str; 2] = ["settings.gradle", "settings.gradle.kts"];
pub const GRADLE_BUILDS: [&str; 2] = ["build.gradle", "build.gradle.kts"];

pub fn holds_any(folder: &Path, names: &[&str]) -> bool {
    names.iter().any(|name| folder.join(name).is_file())
}

impl Kind {
    pub fn of(folder: &Path) -> Option<Self> {
        if holds_any(folder, &["pom.xml"]) {
            return Some(Self::Maven);
        }
        (holds_any(folder, &GRADLE_BUILDS) || holds_any(folder, &GRADLE_SETTINGS)).then_some(Self::Gradle)
    }

    /// Also knows a Gradle module that has no build file of its own, by its name in the settings above it.
    pub fn of_project(folder: &Path) -> Option<Self> {
        let root = gradle_root(folder);
        let names_it = |file: &&str| {
            let settings = fs::read_to_string(root.join(file)).unwrap_or_default();
            settings.split(['"', '\'', ':']).any(|word| folder.file_name().is_some_and(|name| name == word))
        };
        Self::of(folder).or_else(|| GRADLE_SETTINGS.iter().any(names_it).then_some(Self::Gradle))
    }

    pub fn program(self) -> &'static str {
        match self {
            Self::Maven => "mvn",
            Self::Gradle => "gradle",
        }
    }

    pub fn wrapper(self) -> &'static str {
        match self {
            Self::Maven => "mvnw",
            Self::Gradle => "gradlew",
        }
    }
}

#[derive(Clone)]
pub struct BuildTool {
    pub kind: Kind,
    /// The top of the build.
    pub root: PathBuf,
    /// The module whose tests are wanted, or the root.
    pub folder: PathBuf,
    /// Its build is over before an optimising compiler would pay for itself.
    pub is_small: bool,
    /// The program that has been seen to start.
    program: OnceLock<PathBuf>,
}

/// What a tool is asked to do, beyond what `Orders` say to any tool.
pub struct Invocation {
    /// What a user would type after the program's name.
    pub task: String,
    /// The tests to run, in the tool's own notation.
    pub tests: Vec<String>,
}

impl BuildTool {
    pub fn new(kind: Kind, root: PathBuf, folder: PathBuf, is_small: bool) -> Self {
        Self { kind, root, folder, is_small, program: OnceLock::new() }
    }

    /// Has `run` run the project's wrapper, or the installed tool if that does not start, and say whether it
    /// succeeded. Gives the command and its error where it did not.
    pub fn run(
        &self,
        builder: &Builder,
        exchange: &Exchange,
        orders: &Orders,
        run: &mut dyn FnMut(Command) -> Result<bool>,
    ) -> Result<Option<String>> {
        let Self { kind, root, .. } = self;
        let no_wrapper = builder.options.no_wrapper;
        let wrapper = Some(root.join(kind.wrapper())).filter(|wrapper| wrapper.is_file() && !no_wrapper);
        let installed = which::which(kind.program()).ok();
        let programs = match self.program.get() {
            Some(program) => vec![program],
            None => wrapper.iter().chain(&installed).collect(),
        };
        let log = builder.toolchain.log("build");
        for program in programs {
            let (command, task) = self.command(builder, program, exchange, orders)?;
            let lifeline = (*kind == Kind::Gradle).then(|| exchange.lifeline()).transpose()?;
            let has_succeeded = run(command)?;
            lifeline.into_iter().filter(|_| has_succeeded).for_each(exchange::Lifeline::release);
            if exchange.facts()?.pairs("started").next().is_none() {
                continue;
            }
            let is_stand_in = wrapper.as_ref().is_some_and(|wrapper| wrapper != program);
            if self.program.set(program.clone()).is_ok() && is_stand_in {
                let (wrapper, program, log) = (kind.wrapper(), program.display(), log.display());
                builder
                    .reporter
                    .warn(format!("{wrapper} does not start, so {program} is used instead. See {log}"));
            }
            let name = if wrapper.is_some() && !is_stand_in { kind.wrapper() } else { kind.program() };
            let words =
                [name, &task].into_iter().chain(builder.options.build_args.iter().map(String::as_str));
            let typed = shell_words::join(words.filter(|word| !word.is_empty()));
            return Ok((!has_succeeded).then(|| format!("`{typed}` failed:{}", log_excerpt(&log))));
        }
        let remedy =
            format!("Install {kind:?}, or name the compiled classes with --classes and --test-classes");
        if no_wrapper && installed.is_none() {
            bail!("`{}` is not on PATH. Install {kind:?}, or leave out --no-wrapper", kind.program());
        }
        if wrapper.is_none() && installed.is_none() {
            bail!(
                "this is a {kind:?} project, but it has no {} and `{}` is not on PATH. {remedy}",
                kind.wrapper(),
                kind.program()
            );
        }
        bail!("{kind:?} does not start:{}\nCheck any --build-arg, and JAVA_HOME. {remedy}", log_excerpt(&log))
    }

    fn command(
        &self,
        builder: &Builder,
        program: &Path,
        exchange: &Exchange,
        orders: &Orders,
    ) -> Result<(Command, String)> {
        // A wrapper that came out of a zip file has lost its permission to run.
        let by_shell = which::which(program).is_err();
        let mut command = Command::new(if by_shell { Path::new("sh") } else { program });
        command.args(by_shell.then_some(program)).current_dir(&self.root);
        command.env("JAVA_HOME", &builder.toolchain.jdk.home).env(exchange::VARIABLE, &exchange.folder);
        let Invocation { task, tests } = match self.kind {
            Kind::Maven => maven::complete(&mut command, builder, self, orders)?,
            Kind::Gradle => gradle::complete(&mut command, builder, self, orders)?,
        };
        exchange.order(&[
            ("agentFlag", orders.agent_flags),
            ("jvmArg", &builder.options.jvm_args),
            ("library", &Vec::from_iter(builder.options.plain.libraries.iter().map(|it| text(it)))),
            ("test", &tests),
            ("done", orders.done),
            ("others", orders.others.then(String::new).as_slice()),
            ("only", (self.folder != self.root).then(|| text(&self.folder)).as_slice()),
            ("fetch", orders.fetch),
        ])?;
        Ok((command, task))
    }
}
