//! Finds the generated tests among a case's Java files and archives, and parses those that are needed.

use std::collections::{BTreeMap, BTreeSet};
use std::io::BufReader;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use rayon::prelude::*;

use super::sanity;
use crate::case::Script;
use crate::case::discover::inventory::Found;
use crate::case::formats::{Format, archive};
use crate::case::input::limits;
use crate::case::input::remarks::Remarks;
use crate::case::input::text::{CodePage, Text, open_regular};
use crate::case::notes::{Loaded, Notes, Omission, Part};
use crate::java::{self, FileKind, Generator, TestFile, UnreadTest};

/// So many bytes of tests without a report are parsed all the same, so that a fault shows before they are measured.
const CHECKED_UNMEASURED: usize = 256 << 10;
const REMEDY: &str = "Generate the file again, or remove it";

pub struct Generated<'a> {
    pub test: UnreadTest,
    /// Its generator saw it fail, as with Randoop's `ErrorTest` classes.
    fails: bool,
    imports: Arc<[String]>,
    origin: &'a Found,
}

#[derive(Default)]
pub struct GeneratedTests<'a> {
    /// In order of name.
    pub tests: Vec<Generated<'a>>,
    /// The names, without their extension, of the files that could not be read.
    damaged: BTreeSet<String>,
}

/// Who wrote the test that a report is of.
pub enum Author {
    Person,
    Generator {
        script: Box<Script>,
        fails: bool,
    },
    /// A generator, whose test cannot be read. That it passes is no evidence.
    Unreadable,
}

impl Generated<'_> {
    /// Parses each test that is there, in parallel. One that is not valid Java is noted as damage.
    pub fn scripts(tests: &[Option<&Self>], notes: &mut Notes) -> Vec<Option<Script>> {
        let parsed: Vec<_> = tests.par_iter().map(|it| it.map(|it| (it, it.test.read()))).collect();
        let mut script = |(generated, test): (&Self, Result<_, _>)| {
            let (name, Found { path, format, .. }) = (&generated.test.name, generated.origin);
            let damage = |error| notes.damage(path, Part::Tests, anyhow!("{name}: {error}. {REMEDY}"));
            let file = (*format == Format::Java).then(|| path.clone());
            let imports = if file.is_some() { Vec::new() } else { generated.imports.to_vec() };
            Some(Script { test: test.map_err(damage).ok()?, file, imports, ..Script::default() })
        };
        parsed.into_iter().map(|it| it.and_then(&mut script)).collect()
    }
}

impl GeneratedTests<'_> {
    /// For each of the `reports`. `matches` has, for each generated test, the index of its report.
    pub fn authors(&self, reports: &[&str], matches: &[Option<usize>], notes: &mut Notes) -> Vec<Author> {
        let mut measured = vec![None; reports.len()];
        let mut unmeasured = Vec::new();
        for (test, found) in self.tests.iter().zip(matches) {
            match found {
                Some(report) => measured[*report] = Some(test),
                None => unmeasured.push(test),
            }
        }
        leave_out(&unmeasured, notes);
        let scripts = Generated::scripts(&measured, notes);
        let author =
            |((&name, test), script): ((&&str, Option<&Generated>), Option<Script>)| match (test, script) {
                (Some(test), Some(script)) => {
                    Author::Generator { script: Box::new(script), fails: test.fails }
                }
                (Some(_), None) => Author::Unreadable,
                (None, _) if self.may_have_lost(name) => {
                    notes.leave_out(Omission::SourceDamaged, name);
                    Author::Unreadable
                }
                (None, _) => Author::Person,
            };
        reports.iter().zip(measured).zip(scripts).map(author).collect()
    }

    fn may_have_lost(&self, test: &str) -> bool {
        !self.damaged.is_empty()
            && (sanity::looks_generated(test) || self.damaged.contains(simple_class(test)))
    }
}

fn leave_out(unmeasured: &[&Generated], notes: &mut Notes) {
    let mut bytes = 0;
    let within_budget = |test: &&&Generated| {
        bytes += test.test.source.len();
        bytes <= CHECKED_UNMEASURED
    };
    let checked: Vec<_> = unmeasured.iter().take_while(within_budget).copied().map(Some).collect();
    let scripts = Generated::scripts(&checked, notes);
    for (_, test) in unmeasured.iter().enumerate().filter(|&(at, _)| !matches!(scripts.get(at), Some(None))) {
        notes.leave_out(
            if test.fails { Omission::FailsAlready } else { Omission::Unmeasured },
            &test.test.name,
        );
    }
}

fn simple_class(test: &str) -> &str {
    test.split("::").next().and_then(|class| class.rsplit('.').next()).unwrap_or_default()
}

fn stem(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().and_then(|name| name.split('.').next()).unwrap_or_default()
}

pub fn list<'a>(files: &'a [Found], code_page: CodePage, notes: &mut Notes) -> GeneratedTests<'a> {
    let mut tests: BTreeMap<String, Generated> = BTreeMap::new();
    let mut damaged = BTreeSet::new();
    let mut bytes = 0;
    // A few files at a time, so that the limit is met before the memory is.
    for batch in files.chunks(rayon::current_num_threads() * 2) {
        let loaded: Vec<_> = batch.par_iter().map(|file| load(file, code_page)).collect();
        for (origin, loaded) in batch.iter().zip(loaded) {
            let (classes, remarks) = loaded.unwrap_or_else(|error| {
                (vec![(origin.path.to_string_lossy().into_owned(), Err(error))], Remarks::default())
            });
            let mut format = None;
            for (name, class) in classes {
                let Ok(class) = class.map_err(|error| notes.damage(&origin.path, Part::Tests, error)) else {
                    damaged.insert(stem(&name).to_owned());
                    continue;
                };
                let (fails, imports) =
                    (class.kind == FileKind::ErrorTests, Arc::<[String]>::from(class.imports));
                for test in class.tests {
                    format.get_or_insert(generator_name(class.generator));
                    bytes += test.name.len() + test.source.len();
                    add(Generated { test, fails, imports: imports.clone(), origin }, &mut tests, notes);
                }
            }
            if let Some(format) = format {
                let within_limits =
                    limits::check_names(bytes).and(limits::check_count(tests.len(), limits::TESTS, "tests"));
                if notes
                    .take(&origin.path, Part::Tests, format, within_limits.map(|()| ((), remarks)))
                    .is_none()
                {
                    return GeneratedTests::default();
                }
            }
        }
    }
    GeneratedTests { tests: tests.into_values().collect(), damaged }
}

fn generator_name(generator: Option<Generator>) -> &'static str {
    match generator {
        Some(Generator::EvoSuite) => "EvoSuite",
        Some(Generator::Randoop) => "Randoop",
        _ => "Java",
    }
}

/// Generators reuse names from run to run, so two tests of one name may be different tests.
fn add<'a>(test: Generated<'a>, tests: &mut BTreeMap<String, Generated<'a>>, notes: &mut Notes) {
    let name = &test.test.name;
    let Some(known) = tests.get_mut(name) else {
        tests.insert(name.clone(), test);
        return;
    };
    let body = |test: &Generated| java::body_fingerprint(&test.test.source);
    if body(known) == body(&test) {
        if known.origin.format != Format::Java {
            *known = test;
        }
    } else if known.origin.named && !test.origin.named {
        notes.leave_out(Omission::Superseded, test.origin.path.display());
    } else {
        let (class, other) = (name.split("::").next().unwrap_or_default(), known.origin.path.display());
        let cause = format!(
            "{other} has other tests under the name {class}. Keep those that the reports were made from"
        );
        notes.problem(&test.origin.path, cause);
    }
}

/// A Java file's name, and its class or what is wrong with it.
type Class = (String, Result<TestFile<UnreadTest>>);

fn load(file: &Found, code_page: CodePage) -> Loaded<Vec<Class>> {
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    if file.format == Format::Java {
        // A file that a flag names is generated, whatever it looks like.
        let vouched = file.named && file.depth == 0;
        return match code_page.load(&file.path, Text::whole) {
            Ok((text, remarks)) => {
                let class = list_class(&name, &text, vouched).map(|class| (name.into_owned(), class));
                Ok((Vec::from_iter(class), remarks))
            }
            // The program's own sources are optional, so a fault in one must not stop the case.
            Err(_) if !vouched && !name.contains("Test") => Ok(Default::default()),
            Err(error) => Err(error),
        };
    }
    let mut classes = Vec::new();
    let mut remarks = Remarks::default();
    archive::each_java_file(BufReader::new(open_regular(&file.path)?), |name, content| {
        let mut text = Text::new(content, code_page)?;
        if let Some(class) = list_class(name, &text.whole()?, false) {
            remarks.guessed_code_page |= text.remarks.guessed_code_page;
            classes.push((name.to_owned(), class.with_context(|| limits::excerpt(name))));
        }
        Ok(())
    })?;
    Ok((classes, remarks))
}

/// `None` where the file holds no generated tests.
fn list_class(name: &str, text: &str, vouched: bool) -> Option<Result<TestFile<UnreadTest>>> {
    if name.to_lowercase().ends_with("_scaffolding.java") || !vouched && !java::looks_generated(name, text) {
        return None;
    }
    match java::list_test_file(text) {
        Ok(class) => matches!(class.kind, FileKind::Tests | FileKind::ErrorTests).then_some(Ok(class)),
        Err(error) => Some(Err(anyhow!("{error}. {REMEDY}"))),
    }
}

/// The source of a written test that is named a candidate, where its Java file is among `files`.
pub fn written(names: &[&str], files: &[Found], code_page: CodePage) -> BTreeMap<String, Script> {
    let classes: BTreeSet<&str> = names.iter().copied().map(simple_class).collect();
    let names: BTreeSet<&str> = names.iter().copied().collect();
    let holds_one =
        |file: &&Found| file.format == Format::Java && classes.contains(stem(&file.path.to_string_lossy()));
    let scripts = files.par_iter().filter(holds_one).flat_map_iter(|file| {
        let class = code_page.read(&file.path).ok().and_then(|text| java::list_test_file(&text).ok());
        let tests =
            class.into_iter().flat_map(|class| class.tests).filter(|test| names.contains(&*test.name));
        tests.filter_map(|test| {
            let script =
                Script { test: test.read().ok()?, file: Some(file.path.clone()), ..Script::default() };
            Some((test.name, script))
        })
    });
    scripts.collect()
}
