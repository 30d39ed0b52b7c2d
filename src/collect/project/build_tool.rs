//! Starting Maven or Gradle, and reading the facts that fdg's additions to them write down.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, bail};

use super::Builder;
use crate::collect::jvm::connection::fields;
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
        let root = Self::Gradle.root_above(folder);
        let names_it = |file: &&str| {
            let settings = fs::read_to_string(root.join(file)).unwrap_or_default();
            settings.split(['"', '\'', ':']).any(|word| folder.file_name().is_some_and(|name| name == word))
        };
        Self::of(folder).or_else(|| GRADLE_SETTINGS.iter().any(names_it).then_some(Self::Gradle))
    }

    /// The top of the build that `project` is a module of, since its siblings have to be built too.
    pub fn root_above(self, project: &Path) -> PathBuf {
        let mut root = project;
        for above in project.ancestors() {
            match self {
                Self::Maven if lists_module(above, root) => root = above,
                Self::Gradle if holds_any(above, &GRADLE_SETTINGS) => return above.to_owned(),
                _ => {}
            }
        }
        root.to_owned()
    }

    pub fn program(self) -> &'static str {
        match self {
            Self::Maven => "mvn",
            Self::Gradle => "gradle",
        }
    }

    fn wrapper(self) -> &'static str {
        match self {
            Self::Maven => "mvnw",
            Self::Gradle => "gradlew",
        }
    }
}

fn lists_module(folder: &Path, module: &Path) -> bool {
    let pom = fs::read(folder.join("pom.xml")).unwrap_or_default();
    let pom = String::from_utf8_lossy(&pom);
    let mut listed = pom.split("<module>").skip(1).filter_map(|rest| rest.split('<').next());
    listed.any(|name| folder.join(name.trim().trim_end_matches("pom.xml")) == module)
}

pub struct BuildTool {
    pub kind: Kind,
    pub root: PathBuf,
}

impl BuildTool {
    /// The project's wrapper if it works, or else the installed tool, with what it says of its version.
    pub fn command(&self, builder: &Builder) -> Result<(Command, String)> {
        let Self { kind, root } = self;
        let wrapper = Some(root.join(kind.wrapper())).filter(|wrapper| wrapper.is_file());
        let installed = which::which(kind.program()).ok();
        let log = builder.toolchain.log("build");
        for program in wrapper.iter().chain(&installed) {
            let command = || {
                // A wrapper that came out of a zip file has lost its permission to run.
                let by_shell = cfg!(unix) && which::which(program).is_err();
                let mut command = Command::new(if by_shell { Path::new("sh") } else { program });
                command
                    .args(by_shell.then_some(program))
                    .current_dir(root)
                    .env("JAVA_HOME", &builder.toolchain.jdk.home);
                command
            };
            if run_logged(builder, command().arg("--version"))? {
                if wrapper.as_ref().is_some_and(|wrapper| wrapper != program) {
                    let (wrapper, program, log) = (kind.wrapper(), program.display(), log.display());
                    builder
                        .reporter
                        .warn(format!("{wrapper} does not start, so {program} is used instead. See {log}"));
                }
                return Ok((command(), crate::collect::os::logs::log_tail(&log).join("\n")));
            }
        }
        let remedy =
            format!("Install {kind:?}, or name the compiled classes with --classes and --test-classes");
        if wrapper.is_none() && installed.is_none() {
            bail!(
                "this is a {kind:?} project, but it has no {} and `{}` is not on PATH. {remedy}",
                kind.wrapper(),
                kind.program()
            );
        }
        bail!("{kind:?} does not start:{}\n{remedy}", log_excerpt(&log))
    }

    /// Runs it with `-Dfdg.report`, and gives the lines written there. `task` is what a user would type.
    pub fn facts(&self, builder: &Builder, mut command: Command, task: &str) -> Result<Vec<Vec<String>>> {
        let report = builder.folder.join("facts.tsv");
        crate::collect::os::files::write_file(&report, "")?;
        command.arg(format!("-Dfdg.report={}", report.display()));
        if !run_logged(builder, &mut command)? {
            bail!("`{} {task}` failed:{}", self.kind.program(), log_excerpt(&builder.toolchain.log("build")));
        }
        let text =
            fs::read_to_string(&report).with_context(|| format!("cannot read {}", report.display()))?;
        Ok(text.lines().map(fields).collect())
    }
}

fn run_logged(builder: &Builder, command: &mut Command) -> Result<bool> {
    let log = builder.toolchain.log("build");
    let status = builder.toolchain.children.run(command, &log, None, &|line| builder.stage.show(line))?;
    Ok(status.is_some_and(|status| status.success()))
}

/// Some lines of a report. A line is a kind of fact, then its fields.
#[derive(Clone, Copy)]
pub struct Facts<'a>(pub &'a [Vec<String>]);

impl<'a> Facts<'a> {
    /// From each `suite` line to the next.
    pub fn suites(self) -> impl Iterator<Item = Self> {
        self.0.chunk_by(|_, next| next[0] != "suite").filter(|lines| lines[0][0] == "suite").map(Self)
    }

    pub fn pairs(self, kind: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let field = |line: &'a Vec<String>, index: usize| line.get(index).map_or("", String::as_str);
        self.0.iter().filter(move |line| line[0] == kind).map(move |line| (field(line, 1), field(line, 2)))
    }

    pub fn values(self, kind: &'a str) -> impl Iterator<Item = &'a str> {
        self.pairs(kind).map(|(value, _)| value).filter(|value| !value.is_empty())
    }

    pub fn value(self, kind: &'a str) -> Option<&'a str> {
        self.values(kind).next()
    }

    pub fn strings(self, kind: &'a str) -> Vec<String> {
        self.values(kind).map(str::to_owned).collect()
    }

    pub fn paths(self, kind: &'a str) -> Vec<PathBuf> {
        self.values(kind).map(PathBuf::from).collect()
    }

    pub fn environment(self) -> Vec<(String, String)> {
        self.pairs("environment").map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
    }
}

/// The error of a build that failed, with what to do about it.
pub fn with_remedy(builder: &Builder, error: anyhow::Error) -> anyhow::Error {
    let error = format!("{error:#}");
    let remedy = if blames_the_jdk(&error) {
        let version = builder.toolchain.jdk.version;
        format!("This build does not suit JDK {version}. Set JAVA_HOME to the JDK that the project uses")
    } else {
        let copy = ". fdg builds a copy of the project: if only the copy fails, use --in-place";
        let copy = if builder.options.in_place { "" } else { copy };
        format!("Mend the build, or pass it a profile or property with --build-arg{copy}")
    };
    anyhow!("{error}\n{remedy}")
}

fn blames_the_jdk(error: &str) -> bool {
    const SIGNS: [&str; 6] = [
        "Unsupported class file major version",
        "UnsupportedClassVersionError",
        "invalid target release",
        "invalid source release",
        "error: release version",
        "Source option",
    ];
    SIGNS.iter().any(|sign| error.contains(sign))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collect::os::files::write_file;

    #[test]
    fn a_module_is_built_from_the_top_of_the_build_that_lists_it() {
        let folder = tempfile::tempdir().unwrap();
        let top = folder.path();
        write_file(&top.join("pom.xml"), "<modules><module> libs/ </module></modules>").unwrap();
        write_file(&top.join("libs/pom.xml"), "<module>deep/core</module>").unwrap();
        assert_eq!(Kind::Maven.root_above(&top.join("libs/deep/core")), top);
        assert_eq!(Kind::Maven.root_above(&top.join("libs/example")), top.join("libs/example"));
    }
}
