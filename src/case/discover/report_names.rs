//! Which test a report belongs to, going by where it lies.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::inventory::Found;
use crate::case::test_names::{self, Key};

pub const EXTENSIONS: [&str; 3] = ["xml", "info", "lcov"];

/// Words that tools name their files and folders with, and which so name no test.
const GENERIC_WORDS: [&str; 21] = [
    "aggregate",
    "all",
    "build",
    "cobertura",
    "cov",
    "coverage",
    "final",
    "jacoco",
    "jacocotestreport",
    "lcov",
    "merged",
    "out",
    "output",
    "report",
    "reports",
    "results",
    "site",
    "target",
    "total",
    "ut",
    "xml",
];

/// A file's name without the extensions that reports have.
pub fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut stem = &*name;
    for extensions in
        [&["gz"][..], &["xml", "info", "lcov", "txt", "dat", "json"], &["cobertura", "jacoco", "lcov"]]
    {
        if let Some((before, extension)) = stem.rsplit_once('.')
            && extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
        {
            stem = before;
        }
    }
    stem.to_owned()
}

pub fn is_generic(name: &str) -> bool {
    let is_guid = name.len() == 36 && name.split('-').map(str::len).eq([8, 4, 4, 4, 12]);
    let mut words = name.split(['.', '-', '_']).filter(|word| !word.is_empty());
    // coverage.py adds the host and the process to the name of each file of a parallel run.
    is_guid
        || name.starts_with(".coverage")
        || words.all(|word| GENERIC_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)))
}

/// For each report, its test's name; `None` where nothing in its path names a test.
pub fn test_names(reports: &[&Found]) -> Vec<Option<String>> {
    let mut in_folder: FxHashMap<_, usize> = FxHashMap::default();
    for report in reports {
        *in_folder.entry((report.path.parent(), report.format)).or_default() += 1;
    }
    let mut named: Vec<_> = reports
        .iter()
        .map(|report| Named::of(report, in_folder[&(report.path.parent(), report.format)] == 1))
        .collect();
    let mut namesakes: FxHashMap<_, Vec<&mut Named>> = FxHashMap::default();
    for (named, report) in named.iter_mut().zip(reports) {
        // A name with its package is whole: two reports of that name are of one test.
        if let Some(named) = named.as_mut().filter(|named| !named.has_package()) {
            namesakes.entry((Key::of(&named.name), report.format, report.named)).or_default().push(named);
        }
    }
    namesakes.into_values().for_each(tell_apart);
    named.into_iter().map(|named| named.map(|named| named.name)).collect()
}

struct Named {
    name: String,
    /// The folders above those that gave the name.
    folders: Vec<String>,
}

impl Named {
    fn of(report: &Found, alone_in_folder: bool) -> Option<Self> {
        let parents =
            report.path.ancestors().skip(1).filter_map(Path::file_name).map(|name| name.to_string_lossy());
        // A folder that the user named may be a class's or a test's.
        let mut folders: Vec<String> = (parents.enumerate())
            .take_while(|(up, name)| {
                *up + 1 < report.depth || report.named && *up < 2 && test_names::has_class(name)
            })
            .map(|(_, name)| unescaped(&name))
            .collect();
        folders.reverse();
        let mut name = unescaped(&stem(&report.path));
        // `coverage.xml` says nothing, but a test may be called `report`, or `build`.
        let mut may_be_a_method = !alone_in_folder;
        while (is_generic(&name) || name == "test" && folders.last().is_some_and(|folder| is_generic(folder)))
            && !(may_be_a_method && folders.last().is_some_and(|folder| is_class(folder)))
        {
            name = folders.pop()?;
            may_be_a_method =
                folders.last().is_some_and(|folder| folder.contains("Test") && !folder.contains(['#', ':']));
        }
        if !test_names::has_class(&name)
            && let Some(class) = folders.pop_if(|folder| is_class(folder))
        {
            name = format!("{class}::{name}");
        }
        Some(Self { name: test_names::canonical(&name), folders })
    }

    fn has_package(&self) -> bool {
        self.name.split_once("::").is_some_and(|(class, _)| class.trim_end_matches(".py").contains('.'))
    }
}

pub fn is_class(folder: &str) -> bool {
    let simple = folder.rsplit('.').next().unwrap_or_default();
    test_names::is_dotted_name(folder)
        && simple.trim_start_matches('$').starts_with(char::is_uppercase)
        && (simple != folder || simple.contains("Test"))
}

/// Puts before each name the folders in which it differs from its namesakes.
fn tell_apart(namesakes: Vec<&mut Named>) {
    let first = &namesakes[0].folders;
    let shared = |named: &&mut Named| first.iter().zip(&named.folders).take_while(|(a, b)| a == b).count();
    let shared = namesakes.iter().map(shared).min().unwrap_or(0);
    for named in namesakes.into_iter().filter(|named| named.folders.len() > shared) {
        let separator = if named.name.contains("::") { "." } else { "::" };
        named.name = format!("{}{separator}{}", named.folders[shared..].join("."), named.name);
    }
}

/// `%2F` and `%3A` stand for what a file's name cannot hold.
fn unescaped(name: &str) -> String {
    let mut parts = name.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        let code = part.get(..2).filter(|code| !code.starts_with('+'));
        let Some(byte) = code.and_then(|code| u8::from_str_radix(code, 16).ok()) else {
            return name.to_owned();
        };
        bytes.push(byte);
        bytes.extend(&part.as_bytes()[2..]);
    }
    String::from_utf8(bytes).unwrap_or_else(|_| name.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::formats::Format;

    fn names(paths: &[&str]) -> Vec<String> {
        let found = |path: &&str| Found {
            path: Path::new("LangTest").join(path),
            depth: path.split('/').count(),
            named: false,
            format: Format::Cobertura,
        };
        let found: Vec<_> = paths.iter().map(found).collect();
        test_names(&found.iter().collect::<Vec<_>>()).into_iter().map(Option::unwrap_or_default).collect()
    }

    #[test]
    fn every_layout_names_the_same_test() {
        for path in [
            "a.B#m.xml",
            "coverage/a.B::m.XML",
            "coverage/a.B.m.xml.gz",
            "coverage/a.B/m.xml",
            "coverage/a.B/m/coverage.xml",
            "a.B#m/target/site/jacoco/jacoco.xml",
            "a.B.m/0f8fad5b-d9cb-469f-a165-70867728950e/coverage.cobertura.xml",
            "a.B%3A%3Am.info",
        ] {
            assert_eq!(names(&[path]), ["a.B::m"], "{path}");
        }
    }

    #[test]
    fn a_tools_own_names_name_no_test() {
        for path in ["coverage.xml", "coverage/lcov.info", "build/reports/jacoco/test/jacocoTestReport.xml"] {
            assert_eq!(names(&[path]), [""], "{path}");
        }
    }

    #[test]
    fn a_method_may_have_a_generic_name() {
        assert_eq!(names(&["a.B/report.xml", "a.B/m.xml"]), ["a.B::report", "a.B::m"]);
        assert_eq!(names(&["a.BTest/build/coverage.xml"]), ["a.BTest::build"]);
    }

    #[test]
    fn folders_tell_namesakes_apart() {
        assert_eq!(
            names(&["cov/x/test_a.xml", "cov/y/test_a.xml", "test_b.xml"]),
            ["x::test_a", "y::test_a", "test_b"]
        );
    }
}
