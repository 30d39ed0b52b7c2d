//! Reads the generated tests among a case's Java files and archives.

use std::collections::BTreeMap;
use std::io::BufReader;

use anyhow::{Context, Result, anyhow};
use rayon::prelude::*;

use crate::case::Script;
use crate::case::discover::inventory::Found;
use crate::case::formats::{Format, archive};
use crate::case::input::text::{CodePage, Text, open_regular};
use crate::case::notes::{Loaded, Notes, Omission, Part};
use crate::java::{self, FileKind, Generator, TestFile};

pub struct Generated<'a> {
    pub script: Script,
    /// Its generator saw it fail, as with Randoop's `ErrorTest` classes.
    pub fails: bool,
    origin: &'a Found,
}

/// In order of name.
pub fn read<'a>(files: &'a [Found], code_page: CodePage, notes: &mut Notes) -> Vec<Generated<'a>> {
    let loaded: Vec<_> = files.par_iter().map(|file| load(file, code_page)).collect();
    let mut tests: BTreeMap<String, Generated> = BTreeMap::new();
    for (origin, loaded) in files.iter().zip(loaded) {
        let format = match &loaded {
            Ok((classes, _)) => match classes.iter().find(|class| !class.tests.is_empty()) {
                Some(class) => generator_name(class.generator),
                None => continue,
            },
            Err(_) => origin.format.name(),
        };
        for class in notes.take(&origin.path, Part::Tests, format, loaded).into_iter().flatten() {
            let (file, imports) = match origin.format {
                Format::Java => (Some(origin.path.clone()), Vec::new()),
                _ => (None, class.imports),
            };
            for test in class.tests {
                let script =
                    Script { test, file: file.clone(), imports: imports.clone(), ..Script::default() };
                add(
                    Generated { script, fails: class.kind == FileKind::ErrorTests, origin },
                    &mut tests,
                    notes,
                );
            }
        }
    }
    tests.into_values().collect()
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
    let name = &test.script.test.name;
    let Some(known) = tests.get_mut(name) else {
        tests.insert(name.clone(), test);
        return;
    };
    let body = |test: &Generated| java::body_fingerprint(&test.script.test.source);
    if body(known) == body(&test) {
        if known.script.file.is_none() {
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

fn load(file: &Found, code_page: CodePage) -> Loaded<Vec<TestFile>> {
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    if file.format == Format::Java {
        // A file that a flag names is generated, whatever it looks like.
        let vouched = file.named && file.depth == 0;
        return match code_page.load(&file.path, Text::whole) {
            Ok((text, guessed)) => Ok((parse(&name, &text, vouched)?.into_iter().collect(), guessed)),
            // The program's own sources are optional, so a fault in one must not stop the case.
            Err(_) if !vouched && !name.contains("Test") => Ok((Vec::new(), false)),
            Err(error) => Err(error),
        };
    }
    let mut texts = Vec::new();
    let mut guessed = false;
    archive::each_java_file(BufReader::new(open_regular(&file.path)?), |name, content| {
        let mut text = Text::new(content, code_page)?;
        let whole = text.whole()?;
        if java::looks_generated(name, &whole) {
            guessed |= text.guessed();
            texts.push((name.to_owned(), whole));
        }
        Ok(())
    })?;
    let classes =
        texts.par_iter().filter_map(|(name, text)| parse(name, text, true).context(name.clone()).transpose());
    Ok((classes.collect::<Result<_>>()?, guessed))
}

fn parse(name: &str, text: &str, vouched: bool) -> Result<Option<TestFile>> {
    if name.to_lowercase().ends_with("_scaffolding.java") || !vouched && !java::looks_generated(name, text) {
        return Ok(None);
    }
    let class = java::parse_test_file(text)
        .map_err(|error| anyhow!("{error}. Generate the file again, or remove it"))?;
    Ok(matches!(class.kind, FileKind::Tests | FileKind::ErrorTests).then_some(class))
}

/// The source of a written test that is named a candidate, where its Java file is among `files`.
pub fn written(names: &[&str], files: &[Found], code_page: CodePage) -> BTreeMap<String, Script> {
    let holds_one = |file: &&Found| {
        let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
        let is_its_class =
            |name: &&str| name.split("::").next().and_then(|class| class.rsplit('.').next()) == Some(&stem);
        file.format == Format::Java && names.iter().any(is_its_class)
    };
    let scripts = files.par_iter().filter(holds_one).flat_map_iter(|file| {
        let class = code_page.read(&file.path).ok().and_then(|text| java::parse_test_file(&text).ok());
        let tests = class.into_iter().flat_map(|class| class.tests);
        tests.map(|test| {
            (test.name.clone(), Script { test, file: Some(file.path.clone()), ..Script::default() })
        })
    });
    scripts.collect()
}
