//! What the changed files are to the project, and which tests they can have changed.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::snapshot::Snapshot;
use crate::collect::live::Edits;
use crate::collect::options::{Options, name_of};
use crate::collect::os::files::has_extension;
use crate::collect::suite::runs::class_of;
use crate::java::MemberKind;
use crate::spectrum::{LineId, Spectrum, Test};

/// Tells the tests' files from the program's.
pub struct Parts<'a> {
    pub options: &'a Options,
    pub spectrum: &'a Spectrum,
    pub source_roots: &'a [PathBuf],
    pub test_source_roots: &'a [PathBuf],
    pub has_build_tool: bool,
}

impl Parts<'_> {
    pub fn sort(&self, changed: Vec<PathBuf>) -> Edits {
        let (plain, mut edits) = (&self.options.plain, Edits::default());
        for file in changed {
            let list = if self.is_of_tests(&file) {
                &mut edits.tests
            } else if !plain.classes.is_empty() && is_source(&file) && !is_in(&plain.classes, &file) {
                &mut edits.uncompiled
            } else if self.is_of_program(&file) {
                &mut edits.program
            } else {
                &mut edits.others
            };
            list.push(file);
        }
        edits
    }

    pub fn is_of_tests(&self, file: &Path) -> bool {
        let plain = &self.options.plain;
        let nearest = |roots: [&[PathBuf]; 2]| {
            roots
                .into_iter()
                .flatten()
                .filter(|root| file.starts_with(root))
                .map(|it| it.components().count())
                .max()
        };
        let of_tests = nearest([self.test_source_roots, &plain.test_classes]);
        match (of_tests, nearest([self.source_roots, &plain.classes])) {
            (None, None) => {
                self.source_set(file).is_some_and(|it| it == "it" || it.to_lowercase().contains("test"))
            }
            // One folder holds both.
            (tests, program) if tests == program => {
                self.spectrum.tests.iter().any(|test| is_file_of(class_of(&test.name), file))
                    || is_code(file) && !self.has_lines(file) && name_of(file).contains("Test")
            }
            (tests, program) => tests > program,
        }
    }

    /// Without a build tool, only what is on the class path is looked at in the first place.
    fn is_of_program(&self, file: &Path) -> bool {
        let is_builds = ["gradle", "kts", "jar"].iter().any(|it| has_extension(file, it))
            || ["pom.xml", "gradle.properties", "libs.versions.toml", "lombok.config"]
                .contains(&&*name_of(file));
        !self.has_build_tool || is_builds || is_in(self.source_roots, file) || self.source_set(file).is_some()
    }

    fn has_lines(&self, file: &Path) -> bool {
        self.spectrum.program.methods().iter().any(|method| is_file_of(&method.class, file))
    }

    /// The name beneath a module's `src`, such as `main` or `integrationTest`.
    fn source_set(&self, file: &Path) -> Option<String> {
        let shared = file.ancestors().find(|it| self.options.project.starts_with(it))?;
        let mut parts = file.parent()?.strip_prefix(shared).ok()?.iter().skip_while(|it| *it != "src");
        parts.nth(1).map(|it| it.to_string_lossy().into_owned())
    }
}

/// The test classes that run any line of the edited files, or that are among them. `None` stands for every test:
/// a constant, or a file such as a resource or the build's own, could affect any.
pub fn classes_to_run(
    spectrum: &Spectrum,
    edits: &Edits,
    versions: [&Snapshot; 2],
) -> Option<BTreeSet<String>> {
    let mut classes = BTreeSet::new();
    for file in edits.program.iter().chain(&edits.tests).chain(&edits.others) {
        let lines = lines_of(spectrum, file);
        let affected = spectrum.tests.iter().filter(|test| {
            is_file_of(class_of(&test.name), file)
                || lines.iter().any(|lines| test.coverage.covers_any(lines.clone()))
        });
        let affected: Vec<_> = affected.map(|test| class_of(&test.name).to_owned()).collect();
        if affected.is_empty() || has_edited_field(file, versions) {
            return None;
        }
        classes.extend(affected);
    }
    Some(classes)
}

/// Whether only methods were edited, in files of which these tests ran nothing.
pub fn is_unreached(spectrum: &Spectrum, tests: &[&Test], edits: &Edits, versions: [&Snapshot; 2]) -> bool {
    edits.program.iter().all(|file| {
        let lines = lines_of(spectrum, file);
        let is_run = |test: &&Test| lines.iter().any(|lines| test.coverage.covers_any(lines.clone()));
        !lines.is_empty() && !has_edited_field(file, versions) && !tests.iter().any(is_run)
    })
}

fn lines_of(spectrum: &Spectrum, file: &Path) -> Vec<Range<LineId>> {
    let methods = spectrum.program.methods().iter().enumerate();
    let methods =
        methods.filter(|(_, method)| file.ends_with(&method.file) || is_file_of(&method.class, file));
    methods.map(|(id, _)| spectrum.program.lines_of(id)).collect()
}

/// The compiler copies a constant into its users, whose tests then run no line of its file.
fn has_edited_field(file: &Path, versions: [&Snapshot; 2]) -> bool {
    let [Some(old), Some(new)] = versions.map(|it| it.get(file)) else { return false };
    old.members
        .iter()
        .filter(|(_, it)| it.kind == MemberKind::Field)
        .any(|(key, was)| new.members.get(key).is_none_or(|is| is.fingerprint != was.fingerprint))
}

/// Takes a source or a class file.
pub fn is_file_of(class: &str, file: &Path) -> bool {
    let outer = |name: &str| name.split('$').next().unwrap_or(name).to_owned();
    let stem = outer(&file.file_stem().unwrap_or_default().to_string_lossy());
    is_code(file) && file.with_file_name(stem).ends_with(outer(class).replace('.', "/"))
}

pub fn is_source(file: &Path) -> bool {
    ["java", "kt", "groovy", "scala"].iter().any(|it| has_extension(file, it))
}

fn is_code(file: &Path) -> bool {
    is_source(file) || has_extension(file, "class")
}

fn is_in(roots: &[PathBuf], file: &Path) -> bool {
    roots.iter().any(|root| file.starts_with(root))
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::spectrum::{Coverage, Method, Outcome, Program};

    #[test]
    fn an_edit_reruns_what_covers_its_file_and_an_unknown_file_reruns_all() {
        let method = |class: &str| Method {
            class: format!("p.{class}"),
            file: format!("p/{class}.java"),
            lines: vec![1],
            ..Method::default()
        };
        let test = |name: &str, line| Test {
            name: name.to_owned(),
            outcome: Outcome::Pass,
            coverage: Coverage::from_lines(2, [line]),
            failure: None,
        };
        let spectrum = Spectrum {
            program: Arc::new(Program::new(vec![method("A"), method("B")])),
            tests: vec![test("p.ATest::a", 0), test("p.BTest$Inner::b", 1)],
            ..Spectrum::default()
        };
        let after = |file: &str| {
            let edits = Edits { program: vec![file.into()], ..Edits::default() };
            classes_to_run(&spectrum, &edits, [&Snapshot::default(); 2]).map(Vec::from_iter)
        };
        assert_eq!(after("/src/p/A.java").unwrap(), ["p.ATest"]);
        assert_eq!(after("/classes/p/A$1.class").unwrap(), ["p.ATest"]);
        assert_eq!(after("/test/p/BTest.java").unwrap(), ["p.BTest$Inner"]);
        assert_eq!(after("/pom.xml"), None);

        let is_unreached = |file: &str| {
            let edits = Edits { program: vec![file.into()], ..Edits::default() };
            is_unreached(&spectrum, &[&spectrum.tests[0]], &edits, [&Snapshot::default(); 2])
        };
        assert_eq!(["/src/p/A.java", "/src/p/B.java", "/pom.xml"].map(is_unreached), [false, true, false]);
    }
}
