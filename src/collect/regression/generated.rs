//! An answered generated test, as a test for the project.

use std::fs;

use anyhow::{Context, Result};

use super::script::Written;
use super::trial::{DOES_NOT_COMPILE, Trial};
use crate::case::Script;
use crate::java::{ClassShell, Framework, TestMethod, Tried, TriedTest};

/// In the project's framework, or else in JUnit 4 if the project has that too.
pub fn try_test(
    trial: &mut Trial,
    framework: Framework,
    script: &Script,
    answer: &Tried,
) -> Result<Written<TriedTest>> {
    let (file, method) = script
        .file
        .as_ref()
        .zip(TestMethod::parse(&script.test))
        .context("the case holds no Java source for it")?;
    let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
    let shell = ClassShell::parse(&text)?;
    let source = match &answer.expected {
        _ if !answer.is_incorrect => script.test.source.clone(),
        Some(value) => method.asserting(value).map_err(anyhow::Error::msg)?,
        None => method.failing_until_changed(),
    };
    for framework in
        [framework].into_iter().chain((framework != Framework::JUnit4).then_some(Framework::JUnit4))
    {
        let Some(test) = TriedTest::ported(framework, &shell, &source) else { break };
        match trial.check(test, answer.is_incorrect)? {
            Err(reason) if reason == DOES_NOT_COMPILE => {}
            tried => return Ok(tried),
        }
    }
    Ok(Err("it does not compile with the project's own test libraries".to_owned()))
}
