//! The folder through which fdg and its addition to a build talk: `fdg.maven.Spy`, or `assets/gradle/fdg.gradle`.
//!
//! Each line of its two files is a kind, and then fields. [`Orders`] lists what fdg writes. The build writes:
//!
//! | Fact | Fields |
//! |---|---|
//! | `started` | |
//! | `classes` | a module's folder of classes; the jar that is made of it, if other modules use that |
//! | `sources`, `testSources`, `resources` | a folder |
//! | `compilesWith` | a jar of the compiler's class path or processor path, where the tests' class path may lack it |
//! | `other` | a test task that is not the usual one |
//! | `suite` | a label and a task's name, just before its JVMs start. The next three are about it. |
//! | `testClasses`, `reports`, `uses` | a folder; for `uses`, an entry of the class path |
//! | `note`, `serialised` | what the user should know; that parallel tests were turned off |
//! | `fetched` | an artifact, and its file |

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use nix::sys::stat::Mode;
use nix::unistd::mkfifo;

use super::Suite;
use crate::collect::jvm::connection::{fields, line};
use crate::collect::os::files::{distinct, empty_folder, write_file};
use crate::collect::suite::pattern::TestPattern;

/// The environment variable that names the folder.
pub const VARIABLE: &str = "FDG_BUILD";

/// Stands in the agent's flag for the label that the build gives each suite.
pub const LABEL: &str = "LABEL";

#[derive(Clone, Copy, Default)]
pub struct Orders<'a> {
    pub agent_flags: &'a [String],
    /// Empty for the tests that the build would run.
    pub tests: &'a [TestPattern],
    /// The labels of suites to pass over.
    pub done: &'a [String],
    /// Run the other test tasks, and not the usual one.
    pub others: bool,
    /// Artifacts to resolve, in place of building.
    pub fetch: &'a [String],
}

pub struct Exchange {
    pub folder: PathBuf,
}

/// A pipe that stays open while fdg waits for the build. Gradle's daemon ends if it closes without a word.
pub struct Lifeline(File);

impl Exchange {
    pub fn new(folder: PathBuf) -> Result<Self> {
        empty_folder(&folder)?;
        write_file(&folder.join("facts.tsv"), "").map(|()| Self { folder })
    }

    pub fn order(&self, orders: &[(&str, &[String])]) -> Result<()> {
        let lines = orders.iter().flat_map(|(kind, values)| values.iter().map(move |it| line(&[*kind, it])));
        write_file(&self.folder.join("orders.tsv"), lines.collect::<String>())
    }

    pub fn lifeline(&self) -> Result<Lifeline> {
        let path = self.folder.join("lifeline");
        // The last one may still hold its word.
        fs::remove_file(&path).ok();
        let opened = mkfifo(&path, Mode::S_IRWXU).map_err(Into::into);
        let opened = opened.and_then(|()| File::options().read(true).write(true).open(&path));
        opened.map(Lifeline).with_context(|| format!("cannot make the named pipe {}", path.display()))
    }

    /// All that the build has told so far, in every run.
    pub fn facts(&self) -> Result<Facts> {
        let path = self.folder.join("facts.tsv");
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Facts(String::from_utf8_lossy(&bytes).lines().map(fields).collect()))
    }
}

impl Lifeline {
    pub fn release(mut self) {
        self.0.write_all(b"done\n").ok();
    }
}

pub struct Facts(Vec<Vec<String>>);

impl Facts {
    pub fn pairs<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let field = |line: &'a Vec<String>, index: usize| line.get(index).map_or("", String::as_str);
        self.0.iter().filter(move |line| line[0] == kind).map(move |line| (field(line, 1), field(line, 2)))
    }

    pub fn paths(&self, kind: &str) -> Vec<PathBuf> {
        distinct(self.pairs(kind).map(|(path, _)| PathBuf::from(path)))
    }

    /// What was last told of the suite with this label.
    fn about(&self, label: &str) -> Option<Self> {
        let start = self
            .0
            .iter()
            .rposition(|line| line[0] == "suite" && line.get(1).is_some_and(|it| it == label))?;
        Some(Self(self.0[start + 1..].iter().take_while(|line| line[0] != "suite").cloned().collect()))
    }

    pub fn reports(&self, label: &str) -> Option<PathBuf> {
        self.about(label)?.paths("reports").pop()
    }

    pub fn suite(&self, label: &str) -> Option<Suite> {
        let own = self.about(label)?;
        let used = own.paths("uses");
        let is_used = |path: &str| used.iter().any(|entry| entry == Path::new(path));
        let modules = self.pairs("classes").filter(|(classes, jar)| is_used(classes) || is_used(jar));
        Some(Suite {
            program_roots: distinct(
                modules.map(|(classes, _)| PathBuf::from(classes)).filter(|it| it.exists()),
            ),
            test_roots: own.paths("testClasses"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suite_measures_the_modules_that_it_uses_as_folders_or_jars() {
        let folder = tempfile::tempdir().unwrap();
        let [core, app, other] = ["core", "app", "other"].map(|name| folder.path().join(name));
        [&core, &app, &other].into_iter().for_each(|folder| empty_folder(folder).unwrap());
        let [a, b, c] = [&core, &app, &other].map(|folder| folder.display());
        let text = format!(
            "classes\t{a}\tcore.jar\nclasses\t{b}\nclasses\t{c}\tother.jar\n\
             suite\tapp\ntestClasses\tt\nuses\t{b}\nuses\tcore.jar\nsuite\tother\nuses\t{c}"
        );
        let facts = Facts(text.lines().map(fields).collect());
        let suite = facts.suite("app").unwrap();
        assert_eq!((suite.program_roots, suite.test_roots), (vec![core, app], vec!["t".into()]));
        assert!(facts.suite("core").is_none());
    }
}
