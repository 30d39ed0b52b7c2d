//! Numbers the methods and lines of the program's classes, and says which classes cannot be measured.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::collect::bytecode::ClassFile;
use crate::collect::os::files::listed;
use crate::spectrum::Method;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Program,
    Test,
}

#[derive(Default)]
pub struct Scan {
    pub methods: Vec<Method>,
    pub line_count: usize,
    seen: FxHashSet<String>,
    pub parents: FxHashMap<String, String>,
    pub initialised: Vec<String>,
    pub release: u32,
    without_lines: Vec<String>,
    unreadable: Vec<String>,
}

pub fn uses_framework(class: &[u8]) -> bool {
    ["org/junit/", "junit/framework/", "org/testng/"]
        .iter()
        .any(|it| memchr::memmem::find(class, it.as_bytes()).is_some())
}

impl Scan {
    /// `None` for a class that cannot be read, or that an earlier root has too.
    pub fn add(&mut self, name: &str, bytes: &[u8], among_tests: bool) -> Option<Role> {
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
        let outer = name.split('$').next().unwrap_or(name);
        let is_test =
            among_tests && (uses_framework(bytes) || outer.ends_with("Test") || outer.ends_with("Tests"));
        if is_test {
            return Some(Role::Test);
        }
        if !self.seen.insert(name.to_owned()) {
            return None;
        }
        self.release = self.release.max(class.release);
        self.parents.extend(class.parent.iter().map(|parent| (name.to_owned(), parent.to_string())));
        let methods = class.program_methods();
        self.line_count += methods.iter().map(|method| method.lines.len()).sum::<usize>();
        if class.methods.iter().any(|method| method.is_initialiser()) {
            self.initialised.push(name.to_owned());
        }
        if class.lacks_line_numbers() {
            self.without_lines.push(name.replace('/', "."));
        }
        self.methods.extend(methods);
        Some(Role::Program)
    }

    /// Fails where nothing can be measured, and otherwise warns of what cannot.
    pub fn check(&self, roots: &[PathBuf], java_version: u32) -> Result<Vec<String>> {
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
