//! Randoop, on the classes that failing tests run.

use std::fs;
use std::time::Instant;

use anyhow::{Result, bail, ensure};

use crate::collect::os::digest::Digest;
use crate::collect::os::files::{files_beneath, has_extension, write_file};
use crate::collect::os::logs::log_excerpt;
use crate::collect::questions::external::download::Release;
use crate::collect::questions::external::targets::targets;
use crate::collect::questions::intake::workshop::GeneratedFile;
use crate::collect::questions::job::{Generator, Job};
use crate::collect::questions::subject::Subject;
use crate::java::{FileKind, parse_test_file};

pub(super) const RELEASE: Release = Release {
    url: "https://github.com/randoop/randoop/releases/download/v4.3.4/randoop-all-4.3.4.jar",
    sha256: "bc134dca4a0df20a4787148923a2f6f4d0ecf8d40d7bba16b906e8cf0bdf8baf",
    flag: "--randoop-jar",
    newest_jdk: 24,
};

const MOST_CLASSES: usize = 30;

const SETTINGS: [&str; 9] = [
    "--classlist=classes.txt",
    "--junit-output-dir=tests",
    // More would take longer to measure than they could teach.
    "--output-limit=1000",
    "--maxsize=20",
    // Those fail already, so they are no question.
    "--no-error-revealing-tests=true",
    // fdg compiles and runs each test itself, and drops those that do not hold.
    "--check-compilable=false",
    "--flaky-test-behavior=DISCARD",
    // Without this, one call that hangs costs the whole run.
    "--usethreads=true",
    "--progressdisplay=false",
];

pub const GENERATOR: Generator = Generator {
    name: "randoop",
    title: "Randoop",
    summary: "Tries random calls on the classes which failing tests run",
    is_default: false,
    writes_tests: true,
    generate,
};

fn generate(job: &Job) -> Result<()> {
    let mut targets = targets(&job.case().spectrum);
    targets.truncate(MOST_CLASSES);
    let key = Digest::of(
        targets
            .iter()
            .map(|target| target.fingerprint(job.subject))
            .collect::<std::collections::BTreeSet<_>>(),
    );
    let Some(likeliest) = targets.first().filter(|_| !job.is_done(&key)) else { return Ok(()) };
    let (jar, toolchain) = RELEASE.prepare(job, job.options().randoop_jar.as_deref())?;

    let folder = job.folder();
    write_file(
        &folder.join("classes.txt"),
        targets.iter().map(|target| format!("{}\n", target.class)).collect::<String>(),
    )?;
    let mut class_path = job.subject.program_class_path();
    class_path.extend([jar].into_iter().chain(toolchain.jdk.compiler_jar()));
    let flags = [vec!["-Xmx2g".to_owned(), "-ea".to_owned()], Subject::scratch_flags(&folder)].concat();
    let mut command = toolchain.java(&flags, &class_path)?;
    command
        .args(["randoop.main.Main", "gentests"])
        .args(SETTINGS)
        .current_dir(&folder)
        .env("JAVA_HOME", &toolchain.jdk.home);
    let left = || job.deadline.saturating_duration_since(Instant::now()).as_secs();
    // It needs the rest to write its tests and try them.
    command
        .arg(format!("--time-limit={}", (left() / 3).max(1)))
        .arg(format!("--randomseed={}", job.seed % (1 << 31)));
    // From inside the package, its tests can call what is not public.
    command
        .args(likeliest.class.rsplit_once('.').map(|(package, _)| format!("--junit-package-name={package}")));

    let log = toolchain.log("randoop");
    let total = job.time.as_secs();
    let show = |line: &str| job.progress(total.saturating_sub(left()), Some(total), line);
    let status = toolchain.children.run(&mut command, &log, Some(job.deadline), &show)?;
    let written = files_beneath(&folder.join("tests")).filter(|file| has_extension(file, "java"));
    let texts = written
        .filter_map(|file| fs::read(file).ok())
        .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let tests = texts.filter(|text| parse_test_file(text).is_ok_and(|file| file.kind == FileKind::Tests));
    let files: Vec<_> = tests.map(|text| GeneratedFile { text, ..GeneratedFile::default() }).collect();
    if files.is_empty() {
        ensure!(status.is_some(), "time ran out. Raise --time");
        bail!("it wrote no tests:{}", log_excerpt(&log));
    }
    job.progress(0, None, "measuring its tests");
    job.deliver(files)?;
    job.mark_done(&key);
    Ok(())
}
