//! `fdg check`: what a case holds, what was left out and why, and what stops it from being ranked.

use std::collections::BTreeSet;
use std::io::{self, Write};

use anyhow::{Result, bail};
use fixedbitset::FixedBitSet;
use serde::Serialize;

use super::options::CaseArgs;
use super::output::{print, printable};
use crate::case::{self, Omission, Part, Survey};
use crate::plural::counted;

/// Of each list, the text shows so many. The JSON has them all.
const SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// JSON has every list in full
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args) -> Result<()> {
    let request = args.case.request();
    let survey = case::survey(&request);
    let summary = Summary::of(&survey);
    print(|out| match args.format {
        Format::Text => summary.write_text(out),
        Format::Json => {
            serde_json::to_writer_pretty(&mut *out, &summary)?;
            writeln!(out)
        }
    })?;
    // One report or one file of results, named alone, is only asked to be readable.
    let is_one_part = request.path.is_file()
        && request.results.is_empty()
        && summary.read.iter().all(|files| files.part != Part::Spectrum);
    let Some(first) = summary.problems.iter().chain(summary.missing.iter().filter(|_| !is_one_part)).next()
    else {
        return Ok(());
    };
    bail!("{first}")
}

#[derive(Serialize)]
struct Summary<'a> {
    name: &'a str,
    /// Whether the other commands would take it.
    usable: bool,
    read: Vec<Files>,
    files: usize,
    files_with_source: usize,
    methods: usize,
    /// Distinct lines of source, though a line may belong to several methods.
    lines: usize,
    covered_lines: usize,
    failing: Vec<&'a str>,
    passing: usize,
    candidates: usize,
    candidates_covering_nothing: usize,
    faulty_methods: usize,
    true_labels: usize,
    left_out: Vec<LeftOut<'a>>,
    warnings: &'a [String],
    problems: &'a [String],
    missing: &'a [String],
}

#[derive(Serialize)]
struct Files {
    part: Part,
    format: &'static str,
    paths: Vec<String>,
}

#[derive(Serialize)]
struct LeftOut<'a> {
    kind: Omission,
    reason: &'static str,
    items: &'a [String],
}

impl<'a> Summary<'a> {
    fn of(Survey { case, notes }: &'a Survey) -> Self {
        let spectrum = &case.spectrum;
        let program = &spectrum.program;
        let mut covered = FixedBitSet::with_capacity(program.line_count());
        let candidates = spectrum.candidates.iter().map(|candidate| &candidate.coverage);
        for coverage in spectrum.tests.iter().map(|test| &test.coverage).chain(candidates.clone()) {
            covered.union_with(coverage.bits());
        }
        let place = |line| (&program.method(program.method_of(line)).file, program.line_number(line));
        let mut files: Vec<_> = program.methods().iter().collect();
        files.sort_by_key(|method| &method.file);
        files.dedup_by_key(|method| &method.file);
        let failing: Vec<_> = spectrum.failing_tests().map(|test| &*test.name).collect();
        let read = notes.read.iter().map(|(&(part, format), paths)| Files {
            part,
            format,
            paths: paths.iter().map(|path| path.display().to_string()).collect(),
        });
        let left_out =
            notes.left_out.iter().map(|(&kind, items)| LeftOut { kind, reason: kind.reason(), items });
        Self {
            name: &case.name,
            usable: notes.problems.is_empty() && notes.missing.is_empty(),
            read: read.collect(),
            files: files.len(),
            files_with_source: files.iter().filter(|method| case.source_path(method).is_some()).count(),
            methods: program.methods().len(),
            lines: (0..program.line_count()).map(place).collect::<BTreeSet<_>>().len(),
            covered_lines: covered.ones().map(place).collect::<BTreeSet<_>>().len(),
            passing: spectrum.tests.len() - failing.len(),
            failing,
            candidates: spectrum.candidates.len(),
            candidates_covering_nothing: candidates.filter(|coverage| coverage.covers_nothing()).count(),
            faulty_methods: case.truth.faulty.len(),
            true_labels: case.truth.labels.len(),
            left_out: left_out.collect(),
            warnings: &case.warnings,
            problems: &notes.problems,
            missing: &notes.missing,
        }
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", printable(self.name))?;
        section(out, "Read", self.read.iter().map(Files::describe))?;
        section(out, "Found", self.found())?;
        section(out, "Failing", shortened(&self.failing))?;
        for LeftOut { kind, reason, items } in &self.left_out {
            section(out, &format!("Left out {} ({reason})", kind.counted(items.len())), shortened(items))?;
        }
        section(out, "Warnings", self.warnings.iter().cloned())?;
        section(out, "Problems", self.problems.iter().cloned())?;
        section(out, "Needed for a ranking", self.missing.iter().cloned())?;
        match (self.usable, self.candidates - self.candidates_covering_nothing) {
            (false, _) => Ok(()),
            (true, 0) => {
                writeln!(out, "\nReady to rank. To be asked questions, add --tests or --candidates.")
            }
            (true, _) => writeln!(out, "\nReady to rank and to label."),
        }
    }

    fn found(&self) -> Vec<String> {
        if !self.read.iter().any(|files| matches!(files.part, Part::Coverage | Part::Spectrum)) {
            return Vec::new();
        }
        let mut found = vec![
            format!(
                "{} of {}, in {} of {}",
                counted(self.covered_lines, "covered line"),
                self.lines,
                counted(self.methods, "method"),
                counted(self.files, "file")
            ),
            format!("source for {} of {}", self.files_with_source, counted(self.files, "file")),
            format!("{}, {} passing", counted(self.failing.len(), "failing test"), self.passing),
            match self.candidates_covering_nothing {
                0 => counted(self.candidates, "candidate"),
                idle => format!(
                    "{}, {idle} with no covered line and so never asked",
                    counted(self.candidates, "candidate")
                ),
            },
        ];
        if self.faulty_methods + self.true_labels > 0 {
            let (faulty, labels) =
                (counted(self.faulty_methods, "faulty method"), counted(self.true_labels, "label"));
            found.push(format!("the truth: {faulty}, {labels}"));
        }
        found
    }
}

impl Files {
    fn describe(&self) -> String {
        let part = format!("{:?}", self.part).to_lowercase();
        match &self.paths[..] {
            [path] => format!("{part:9}{}: {path}", self.format),
            paths => format!("{part:9}{}: {} files", self.format, paths.len()),
        }
    }
}

fn shortened(items: &[impl AsRef<str>]) -> impl Iterator<Item = String> {
    let more =
        (items.len() > SHOWN).then(|| format!("and {} more, which --format json lists", items.len() - SHOWN));
    items.iter().take(SHOWN).map(|item| item.as_ref().to_owned()).chain(more)
}

fn section(out: &mut dyn Write, title: &str, lines: impl IntoIterator<Item = String>) -> io::Result<()> {
    for (index, line) in lines.into_iter().enumerate() {
        if index == 0 {
            writeln!(out, "\n{title}")?;
        }
        writeln!(out, "  {}", printable(&line))?;
    }
    Ok(())
}
