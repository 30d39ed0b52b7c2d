//! `truth.json`. It is only ever used to answer or to score, so a fault in it warns, and stops nothing.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use crate::case::Truth;
use crate::case::input::text::{CodePage, Text};
use crate::case::notes::{Notes, Part, listed};
use crate::case::spectrum_file::{outcome_spelled, truth_word};
use crate::case::test_names::Key;
use crate::case::test_names::matching::Matcher;
use crate::demangle::demangled;
use crate::java;
use crate::spectrum::{Method, Outcome, Spectrum};

#[derive(Deserialize)]
struct Stored {
    faulty: Option<Vec<String>>,
    labels: Option<BTreeMap<String, serde_json::Value>>,
}

/// The faulty methods and the labels, as the file names them.
pub type Named = (Vec<String>, Vec<(Key, Outcome)>);

pub fn parse(text: &mut Text) -> Result<Named> {
    let stored: Stored = serde_json::from_str(text.whole()?.trim_end_matches('\x1a'))?;
    ensure!(stored.faulty.is_some() || stored.labels.is_some(), "it has neither \"faulty\" nor \"labels\"");
    let mut labels = Vec::new();
    for (name, word) in stored.labels.into_iter().flatten() {
        match outcome_spelled(word.as_str().unwrap_or_default(), truth_word) {
            Ok(outcome) => labels.push((Key::of(&name), outcome)),
            Err(error) => text.remarks.note_odd_record(|| format!("{name}: {error}")),
        }
    }
    Ok((stored.faulty.unwrap_or_default(), labels))
}

pub fn read(path: &Path, spectrum: &Spectrum, code_page: CodePage, notes: &mut Notes) -> Truth {
    let mut truth = Truth::default();
    let loaded = code_page.load(path, parse);
    if let Err(error) = &loaded {
        notes.warnings.push(format!("{} is left unused: {error:#}. Mend it, or remove it", path.display()));
        return truth;
    }
    let (faulty, labels) = notes.take(path, Part::Truth, "JSON", loaded).unwrap_or_default();
    let mut unknown = Vec::new();
    for name in faulty {
        let name: String = name.trim().nfc().collect();
        let methods = spectrum.program.methods().iter().enumerate();
        let found: Vec<_> = methods.filter(|(_, method)| is_named(method, &name)).map(|(id, _)| id).collect();
        unknown.extend(found.is_empty().then_some(name));
        truth.faulty.extend(found);
    }
    truth.faulty.sort_unstable();
    truth.faulty.dedup();
    if !unknown.is_empty() {
        notes.warnings.push(format!(
            "{}: no report has the faulty method {}. Name it as pkg.Class#name(I)V",
            path.display(),
            listed(&unknown)
        ));
    }
    let candidates: Vec<Key> = spectrum.candidates.iter().map(|candidate| Key::of(&candidate.name)).collect();
    let (names, outcomes): (Vec<_>, Vec<_>) = labels.into_iter().unzip();
    for (found, outcome) in Matcher::new(&candidates).pair(&names).into_iter().zip(outcomes) {
        truth.labels.extend(found.map(|found| (spectrum.candidates[found.report].name.clone(), outcome)));
    }
    truth
}

/// `pkg.Class#name(I)V`. Without a descriptor it is every overload. A file's name serves for a class's.
fn is_named(method: &Method, name: &str) -> bool {
    if demangled(&method.name)
        .is_some_and(|readable| readable == name || readable.split('(').next() == Some(name))
    {
        return true;
    }
    let Some((owner, rest)) = name.split_once('#').or_else(|| name.split_once("::")) else {
        return method.name == name;
    };
    let Some(descriptor) = rest.strip_prefix(&method.name) else { return false };
    (owner == method.class || owner == method.file)
        && (descriptor.is_empty() || descriptor == method.descriptor || has_parameters(method, descriptor))
}

/// GZoltar writes `(int,java.lang.String)` where the JVM writes `(ILjava/lang/String;)V`.
fn has_parameters(method: &Method, descriptor: &str) -> bool {
    let simple = |name: &str| name.rsplit(['.', '$']).next().unwrap_or_default().to_owned();
    let written = method.descriptor.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    written.zip(java::parameter_types(descriptor)).is_some_and(|(written, types)| {
        written.split_terminator(',').map(simple).eq(types.iter().map(|name| simple(name)))
    })
}
