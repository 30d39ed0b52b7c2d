//! Which tests an edit can have changed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::collect::suite::runs::class_of;
use crate::spectrum::Spectrum;

/// The test classes that run any line of the edited files, or that are among them. `None` stands for every test:
/// a file that is neither, such as a resource, a constant's interface or the build's own, could affect any.
pub fn classes_to_run(spectrum: &Spectrum, edited: &[PathBuf]) -> Option<BTreeSet<String>> {
    let program = &spectrum.program;
    let mut classes = BTreeSet::new();
    for file in edited {
        let methods = program.methods().iter().enumerate();
        let methods =
            methods.filter(|(_, method)| file.ends_with(&method.file) || is_file_of(&method.class, file));
        let lines: Vec<_> = methods.map(|(id, _)| program.lines_of(id)).collect();
        let affected = spectrum.tests.iter().filter(|test| {
            is_file_of(class_of(&test.name), file)
                || lines.iter().any(|lines| test.coverage.covers_any(lines.clone()))
        });
        let affected: Vec<_> = affected.map(|test| class_of(&test.name).to_owned()).collect();
        if affected.is_empty() {
            return None;
        }
        classes.extend(affected);
    }
    Some(classes)
}

/// Takes a source or a class file.
pub fn is_file_of(class: &str, file: &Path) -> bool {
    let outer = |name: &str| name.split('$').next().unwrap_or(name).to_owned();
    let stem = outer(&file.file_stem().unwrap_or_default().to_string_lossy());
    file.with_file_name(stem).ends_with(outer(class).replace('.', "/"))
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::spectrum::{Coverage, Method, Outcome, Program, Test};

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
        let after = |file: &str| classes_to_run(&spectrum, &[file.into()]).map(Vec::from_iter);
        assert_eq!(after("/src/p/A.java").unwrap(), ["p.ATest"]);
        assert_eq!(after("/classes/p/A$1.class").unwrap(), ["p.ATest"]);
        assert_eq!(after("/test/p/BTest.java").unwrap(), ["p.BTest$Inner"]);
        assert_eq!(after("/pom.xml"), None);
    }
}
