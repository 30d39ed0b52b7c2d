//! Collects one bug with the real binary, and has its fixed version answer ten questions.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::{Context, Result, ensure};
use flate2::read::GzDecoder;
use serde_json::Value;

use crate::subjects::Subject;

const FDG: &str = env!("CARGO_BIN_EXE_fdg");
/// The most that either generator gets for a bug.
const SECONDS: &str = "60";

pub struct Figures {
    pub candidates: usize,
    pub incorrect: usize,
    /// The best rank of a faulty method.
    pub rank_before: Option<u64>,
    pub rank_after: Option<u64>,
    /// Average precision after the answers.
    pub precision: f64,
    /// For each question asked.
    pub statements: Vec<f64>,
    /// Seconds from the first saved case, which has the project's tests alone, to the first with a candidate.
    pub first_question: Option<f64>,
}

/// Leaves the case, with its truth, as `cases/NAME-GENERATOR.json` in `work`.
pub fn generate(subject: &Subject, generator: &str, work: &Path) -> Result<Figures> {
    let out = work.join(&subject.name).join(generator);
    if out.exists() {
        fs::remove_dir_all(&out)?;
    }
    fs::create_dir_all(work.join("cases"))?;
    fs::create_dir_all(work.join(&subject.name))?;
    let log = out.with_extension("log");
    let mut collect = Command::new(FDG);
    collect
        .args(["collect", "--generator", generator, "--time", SECONDS, "--seed", "1"])
        .arg("--out")
        .arg(&out);
    collect.arg("--classes").arg(&subject.classes).arg("--test-classes").arg(&subject.test_classes);
    collect.arg("--classpath").arg(env::join_paths(&subject.libraries)?).arg("--fixed").arg(&subject.fixed);
    for test in &subject.failing {
        collect.args(["--test", test]);
    }
    let mut child =
        collect.current_dir(&subject.folder).stdout(Stdio::null()).stderr(File::create(&log)?).spawn()?;

    let saved = out.join("spectrum.json.gz");
    let (mut tests_ran, mut first_question, mut seen) = (None, None, None);
    let status = loop {
        let ended = child.try_wait()?;
        let modified = fs::metadata(&saved).and_then(|file| file.modified()).ok();
        if first_question.is_none() && modified != seen {
            seen = modified;
            let waited = tests_ran.get_or_insert_with(Instant::now).elapsed();
            first_question = read_spectrum(&saved)?["candidates"].get(0).map(|_| waited.as_secs_f64());
        }
        match ended {
            Some(status) => break status,
            None => thread::sleep(Duration::from_millis(20)),
        }
    };
    ensure!(status.success(), "collecting {} failed: see {}", subject.name, log.display());

    let mut spectrum = read_spectrum(&saved)?;
    let is_faulty = |method: &Value| {
        let name = method_name(method);
        subject.faulty.iter().any(|faulty| name == *faulty || name.starts_with(&format!("{faulty}(")))
    };
    let methods = spectrum["methods"].as_array().into_iter().flatten().enumerate();
    spectrum["faulty"] = methods.filter(|(_, method)| is_faulty(method)).map(|(index, _)| index).collect();
    // The fixed version cannot answer for a test that calls something which it lacks.
    if let Some(candidates) = spectrum["candidates"].as_array_mut() {
        candidates.retain(|test| test["truth"].is_string());
    }
    spectrum["name"] = subject.name.as_str().into();
    let case = work.join(format!("cases/{}-{generator}.json", subject.name));
    fs::write(&case, spectrum.to_string())?;
    Ok(Figures { first_question, ..simulate(&case)? })
}

pub fn simulate(case: &Path) -> Result<Figures> {
    let options = ["--start", "failing", "--metric", "gain", "--formula", "posterior", "--format", "json"];
    let output = Command::new(FDG).arg("simulate").arg(case).args(options).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let report: Value = serde_json::from_slice(&output.stdout)?;
    let run = &report["runs"][0];

    let spectrum = read_spectrum(case)?;
    let candidates = spectrum["candidates"].as_array().map_or(&[][..], Vec::as_slice);
    let asked = candidates
        .iter()
        .filter(|test| run["asked"].as_array().is_some_and(|names| names.contains(&test["name"])));
    let last = |list: &Value| list.as_array().and_then(|list| list.last()).cloned().unwrap_or_default();
    Ok(Figures {
        candidates: candidates.len(),
        incorrect: candidates.iter().filter(|test| test["truth"] == "incorrect").count(),
        rank_before: run["ranks"][0][0].as_u64(),
        rank_after: last(&run["ranks"])[0].as_u64(),
        precision: last(&report["summary"])["map"].as_f64().unwrap_or(0.0),
        statements: asked.filter_map(|test| test["source"].as_str()).map(statements).collect(),
        first_question: None,
    })
}

/// Both generators write a statement to a line.
fn statements(source: &str) -> f64 {
    source.lines().map(str::trim).filter(|line| line.ends_with(';') && !line.starts_with("//")).count() as f64
}

/// `pkg.Class#name(descriptor)`.
pub fn method_name(method: &Value) -> String {
    let text = |key: &str| method[key].as_str().unwrap_or_default();
    format!("{}#{}{}", text("class"), text("name"), text("descriptor"))
}

pub fn read_spectrum(path: &Path) -> Result<Value> {
    let file = BufReader::new(File::open(path).with_context(|| path.display().to_string())?);
    let gzipped = path.extension().is_some_and(|extension| extension == "gz");
    Ok(if gzipped {
        serde_json::from_reader(BufReader::new(GzDecoder::new(file)))?
    } else {
        serde_json::from_reader(file)?
    })
}
