//! How fast cases open, and in how much memory: `cargo bench --features benchmarks --bench reading`.
//!
//! Each measurement runs in a process of its own, so that the peak memory is its alone.

mod made;
mod measure;

use std::fmt::Write;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use fdg::internals::case::{self, Request};
use fdg::internals::spectrum::{Coverage, Program};
use made::Size;
use measure::{median, median_of_reported, ms, output_of, own_process, peak_memory};

/// Joda-Time's lines and methods.
const USUAL: Size = Size { tests: 200, lines: 13_500, methods: 3_400 };
/// The other reports are hard links to these, so that gigabytes of XML fit in the page cache.
const DISTINCT_REPORTS: usize = 8;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    if let [flag, path] = &arguments[..]
        && flag == "--open"
    {
        return open_and_report(path.into());
    }
    let wanted =
        |part: &str| arguments.iter().all(|it| it.starts_with('-')) || arguments.iter().any(|it| it == part);
    if wanted("cases") {
        shared_cases()?;
    }
    if wanted("cobertura") {
        println!("\nCobertura XML on one core");
        cobertura("usual", USUAL)?;
        cobertura("ten times the tests", Size { tests: USUAL.tests * 10, ..USUAL })?;
        cobertura(
            "ten times the program",
            Size { lines: USUAL.lines * 10, methods: USUAL.methods * 10, ..USUAL },
        )?;
    }
    if wanted("spectrum") {
        println!("\nSpectrum files on one core");
        spectrum(made::CLOSURE)?;
        spectrum(made::TEN_TIMES_CLOSURE)?;
    }
    Ok(())
}

struct Opening {
    time: Duration,
    peak: String,
}

fn open_and_report(path: PathBuf) -> Result<()> {
    let start = Instant::now();
    let _case = case::open(&Request { path, ..Request::default() })?;
    println!("{} {}", start.elapsed().as_micros(), peak_memory());
    Ok(())
}

/// With `threads` at 0, on every core.
fn open_apart(name: &str, path: &Path, threads: usize) -> Result<Opening> {
    let mut command = own_process(&["--open", &path.to_string_lossy()])?;
    command.env("RAYON_NUM_THREADS", threads.to_string());
    let mut once = || {
        let output = output_of(&mut command)?;
        let (micros, peak) = output.split_once(' ').context("no figures")?;
        anyhow::Ok(Opening { time: Duration::from_micros(micros.parse()?), peak: peak.to_owned() })
    };
    let peak = once()?.peak;
    Ok(Opening { time: median_of_reported(name, || once().expect("it opened before").time)?, peak })
}

fn shared_cases() -> Result<()> {
    let Ok(cases) = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/cases")) else {
        println!("../shared/cases is absent, so its cases are skipped");
        return Ok(());
    };
    println!("Opening a case in a new process, on every core");
    let mut paths = Vec::from_iter(cases.flatten().map(|entry| entry.path()));
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        println!("  {name:10} {}", ms(open_apart(&name, &path, 0)?.time));
    }
    Ok(())
}

fn cobertura(label: &str, size: Size) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let report = |test: usize| folder.path().join(format!("made.CTest#test{test}.xml"));
    let made = made::case(Size { tests: DISTINCT_REPORTS, ..size }, 0).spectrum;
    let mut bytes = 0;
    for test in 0..size.tests {
        match made.tests.get(test) {
            Some(made_test) => fs::write(report(test), cobertura_xml(&made.program, &made_test.coverage)?)?,
            None => fs::hard_link(report(test % DISTINCT_REPORTS), report(test))?,
        }
        bytes += report(test).metadata()?.len();
    }
    fs::write(folder.path().join("failing_tests"), "--- made.CTest::test0\n")?;
    let opening = open_apart(label, folder.path(), 1)?;
    let speed = bytes as f64 / 1e6 / opening.time.as_secs_f64();
    println!(
        "  {label}, {} tests by {} lines: {} MB of XML at {speed:.0} MB/s, {:.2} times the speed of quick-xml \
         doing nothing but split it; peak {}, for a matrix of {:.1} MB",
        size.tests,
        size.lines,
        bytes / 1_000_000,
        speed / bare_xml_speed(label, &report(0))?,
        opening.peak,
        (size.tests * size.lines) as f64 / 8e6,
    );
    Ok(())
}

/// In MB/s: the events alone, with no attribute looked at.
fn bare_xml_speed(label: &str, path: &Path) -> Result<f64> {
    let split = || {
        let mut reader =
            quick_xml::Reader::from_reader(BufReader::with_capacity(64 << 10, File::open(path)?));
        let mut buffer = Vec::new();
        while reader.read_event_into(&mut buffer)? != quick_xml::events::Event::Eof {
            buffer.clear();
        }
        anyhow::Ok(())
    };
    let time =
        median(&format!("{label} bare"), |bencher| bencher.iter(|| split().expect("well-formed XML")))?;
    Ok(path.metadata()?.len() as f64 / 1e6 / time.as_secs_f64())
}

/// Laid out as Cobertura 2.1.1 does, with a branch on every fifth line.
fn cobertura_xml(program: &Program, coverage: &Coverage) -> Result<String> {
    const RATES: &str = r#"line-rate="0.6666666666666666" branch-rate="1.0" complexity="0""#;
    let write_lines = |xml: &mut String, lines: std::ops::Range<usize>, depth: usize| {
        let indent = "\t".repeat(depth);
        writeln!(xml, "{indent}<lines>")?;
        for line in lines {
            let (number, hits) = (program.line_number(line), u8::from(coverage.covers(line)));
            write!(xml, "{indent}\t<line number=\"{number}\" hits=\"{hits}\" ")?;
            if line % 5 > 0 {
                writeln!(xml, "branch=\"false\"/>")?;
                continue;
            }
            writeln!(xml, "branch=\"true\" condition-coverage=\"50% (1/2)\">\n{indent}\t\t<conditions>")?;
            writeln!(xml, "{indent}\t\t\t<condition number=\"0\" type=\"jump\" coverage=\"50%\"/>")?;
            writeln!(xml, "{indent}\t\t</conditions>\n{indent}\t</line>")?;
        }
        writeln!(xml, "{indent}</lines>")
    };
    let mut xml = format!(
        "<?xml version=\"1.0\"?>\n<coverage {RATES}>\n\t<packages><package name=\"made\"><classes>\n"
    );
    let methods = Vec::from_iter(program.methods().iter().enumerate());
    for class in methods.chunk_by(|(_, a), (_, b)| a.class == b.class) {
        let ((first, method), (last, _)) = (class[0], class[class.len() - 1]);
        writeln!(
            xml,
            "\t\t\t\t<class name=\"{}\" filename=\"{}\" {RATES}><methods>",
            method.class, method.file
        )?;
        for &(id, method) in class {
            let name = &method.name;
            writeln!(
                xml,
                "\t\t\t\t\t\t<method name=\"{name}\" signature=\"(Ljava/lang/String;I)V\" {RATES}>"
            )?;
            write_lines(&mut xml, program.lines_of(id), 7)?;
            writeln!(xml, "\t\t\t\t\t\t</method>")?;
        }
        writeln!(xml, "\t\t\t\t\t</methods>")?;
        write_lines(&mut xml, program.lines_of(first).start..program.lines_of(last).end, 5)?;
        writeln!(xml, "\t\t\t\t</class>")?;
    }
    Ok(xml + "\t</classes></package></packages>\n</coverage>\n")
}

fn spectrum(size: Size) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("made.json");
    case::write_spectrum(&made::case(size, 0), &path)?;
    let megabytes = path.metadata()?.len() as f64 / 1e6;
    let name = format!("spectrum of {} tests", size.tests);
    let opening = open_apart(&name, &path, 1)?;
    let skip = || {
        let file = BufReader::with_capacity(64 << 10, File::open(&path)?);
        anyhow::Ok(serde_json::from_reader::<_, serde::de::IgnoredAny>(file)?)
    };
    let bare = median(&format!("{name} bare"), |bencher| bencher.iter(|| skip().expect("well-formed JSON")))?;
    println!(
        "  {} tests by {} lines: {megabytes:.0} MB of JSON in {:.2?}, {:.2} times the speed of serde_json \
         doing nothing but skip it; peak {}, for a matrix of {:.0} MB",
        size.tests,
        size.lines,
        opening.time,
        bare.div_duration_f64(opening.time),
        opening.peak,
        (size.tests * size.lines) as f64 / 8e6,
    );
    Ok(())
}
