//! EvoSuite, aimed at the methods that failing tests run: a process for each class, several at a time.

use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};

use crate::collect::jvm::toolchain::{Toolchain, quick_start};
use crate::collect::os::files::{files_beneath, join_paths, text};
use crate::collect::os::locks::lock;
use crate::collect::os::logs::log_excerpt;
use crate::collect::os::loopback;
use crate::collect::questions::external::download::Release;
use crate::collect::questions::external::targets::{Target, targets};
use crate::collect::questions::intake::workshop::GeneratedFile;
use crate::collect::questions::job::{Generator, Job};
use crate::collect::questions::subject::Subject;
use crate::plural::counted;

pub(super) const RELEASE: Release = Release {
    url: "https://github.com/EvoSuite/evosuite/releases/download/v1.2.0/evosuite-1.2.0.jar",
    sha256: "0bc0062fdec70c35089ad736c9b88ccf87308c2f0aaaafe43176f3c4a89ddeba",
    flag: "--evosuite-jar",
    newest_jdk: 17,
};

/// The seconds that a class costs beyond its search: starting, minimising, and choosing assertions.
const OVERHEAD: u64 = 25;
const SHORTEST_SEARCH: u64 = 3;
/// EvoSuite writes its tests last of all, and on a busy machine its start alone can take all of `OVERHEAD`. So while
/// there is nothing else to ask, a search may outlast the deadline by this much.
const GRACE: Duration = Duration::from_secs(150);
const MOST_WORKERS: usize = 8;

const SETTINGS: [&str; 12] = [
    // The default list includes weak mutation, which crashes beside a list of target methods.
    "-Dcriterion=LINE:BRANCH:EXCEPTION:OUTPUT:METHOD:METHODNOEXCEPTION:CBRANCH",
    // Plain JUnit 4, which runs on any JDK and which a user can keep.
    "-Dno_runtime_dependency=true",
    "-Dmock_if_no_generator=false",
    "-Dp_functional_mocking=0",
    "-Dp_reflection_on_private=0",
    // As in the paper.
    "-Dmax_size=200",
    "-Dmax_length_test_case=20",
    // fdg measures the tests itself, and this step has no time limit.
    "-Dcoverage=false",
    "-Dshow_progress=false",
    "-Dstatistics_backend=NONE",
    "-Dtest_dir=tests",
    "-Dstopping_condition=MaxTime",
];

/// One run of EvoSuite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Search {
    target: usize,
    seconds: u64,
    /// A short run whose only purpose is to have a question ready soon.
    is_preview: bool,
}

pub const GENERATOR: Generator = Generator {
    name: "evosuite",
    title: "EvoSuite",
    summary: "Searches for tests that cover the methods which failing tests run",
    is_default: true,
    writes_tests: true,
    generate,
};

fn generate(job: &Job) -> Result<()> {
    let targets = targets(&job.case().spectrum);
    let workers = thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS);
    let sizes: Vec<_> = targets.iter().map(|target| target.methods.len() as u64).collect();
    let mut searches = plan(&sizes, job.time.as_secs(), workers as u64);
    searches.retain(|search| !job.is_done(&targets[search.target].fingerprint(job.subject)));
    let Some(&first) = searches.front() else { return Ok(()) };
    if job.interactive && first.seconds > OVERHEAD && job.case().questions.is_empty() {
        searches.push_front(Search { seconds: SHORTEST_SEARCH, is_preview: true, ..first });
    }

    let (jar, toolchain) = RELEASE.prepare(job, job.options().evosuite_jar.as_deref())?;
    let is_confined = loopback::is_available();
    if !is_confined {
        job.warn("EvoSuite listens on every network interface while it runs, and this system does not let fdg confine it");
    }
    let planned = searches.len();
    let evosuite = EvoSuite {
        job,
        jar,
        toolchain,
        targets,
        is_confined,
        waiting: searches.into(),
        failures: Mutex::default(),
    };
    let done: Result<Vec<usize>> = thread::scope(|scope| {
        let workers: Vec<_> = (0..workers).map(|_| scope.spawn(|| evosuite.work())).collect();
        workers.into_iter().map(|worker| worker.join().map_err(|_| anyhow!("a thread failed"))?).collect()
    });
    let done: usize = done?.into_iter().sum();
    let failures = lock(&evosuite.failures);
    match failures.first() {
        Some(failure) if done == 0 => bail!("{failure}"),
        Some(failure) => {
            job.warn(format!("EvoSuite finished {done} of {}: {failure}", counted(planned, "search")))
        }
        None => {}
    }
    Ok(())
}

/// Splits the time among the likeliest classes that it suffices for, in proportion to their `sizes`.
fn plan(sizes: &[u64], seconds: u64, workers: u64) -> VecDeque<Search> {
    // Each worker's classes should leave it at least half of its time to search in.
    let count =
        sizes.len().min(usize::try_from(workers * (seconds / (2 * OVERHEAD)).max(1)).unwrap_or(usize::MAX));
    let sizes = &sizes[..count];
    let longest = longest_search(seconds);
    let rounds = (count as u64).div_ceil(workers);
    let available = workers * seconds.saturating_sub(rounds * OVERHEAD).max(longest / rounds.max(1));
    let (total, largest) =
        (sizes.iter().sum::<u64>().max(1), sizes.iter().copied().max().unwrap_or(1).max(1));
    // No class can use more than one worker, so the largest sets the scale where it would not fit.
    let share = |size: u64| (available * size / total).min(longest * size / largest).max(SHORTEST_SEARCH);
    sizes
        .iter()
        .enumerate()
        .map(|(target, &size)| Search { target, seconds: share(size), is_preview: false })
        .collect()
}

/// A run that meets the deadline writes nothing, so this leaves room for a busy machine. With little time
/// left, a short search may still finish.
fn longest_search(seconds_left: u64) -> u64 {
    seconds_left.saturating_sub(OVERHEAD).clamp(seconds_left / 6, seconds_left * 2 / 3).max(1)
}

struct EvoSuite<'a> {
    job: &'a Job<'a>,
    jar: PathBuf,
    toolchain: Toolchain,
    targets: Vec<Target>,
    is_confined: bool,
    waiting: Mutex<VecDeque<Search>>,
    failures: Mutex<Vec<String>>,
}

impl EvoSuite<'_> {
    /// Takes searches until none is left. Gives how many it finished.
    fn work(&self) -> Result<usize> {
        let mut done = 0;
        while let Some(search) = { lock(&self.waiting).pop_front() } {
            let target = &self.targets[search.target];
            match self.search(search, target)? {
                Ok(files) => {
                    self.job.deliver(files)?;
                    if !search.is_preview {
                        self.job.mark_done(&target.fingerprint(self.job.subject));
                    }
                    done += 1;
                }
                Err(failure) => lock(&self.failures).push(failure),
            }
        }
        Ok(done)
    }

    /// The inner error costs this class alone.
    fn search(&self, search: Search, target: &Target) -> Result<Result<Vec<GeneratedFile>, String>> {
        let Self { job, toolchain, .. } = self;
        let left = || job.deadline.saturating_duration_since(Instant::now());
        let out_of_time = format!("time ran out on {}. Raise --time", target.class);
        if left() < Duration::from_secs(SHORTEST_SEARCH) {
            return Ok(Err(out_of_time));
        }
        let folder = job.subject.scratch_folder("evosuite")?;
        let seconds = search.seconds.min(longest_search(left().as_secs()));
        let mut command =
            self.command(target, seconds, job.seed.wrapping_add(search.is_preview.into()), &folder)?;
        let log = toolchain.log(&format!(
            "evosuite-{}{}",
            target.class,
            if search.is_preview { "-preview" } else { "" }
        ));
        let show = |line: &str| {
            let (total, class) = (job.time.as_secs(), target.class.rsplit('.').next().unwrap_or_default());
            job.progress(
                total.saturating_sub(left().as_secs()),
                Some(total),
                format!("{class}: {}", line.trim_start_matches("* ")),
            );
        };
        let grace = if job.case().spectrum.candidates.is_empty() { GRACE } else { Duration::ZERO };
        let status = toolchain.children.run(&mut command, &log, Some(job.deadline + grace), &show)?;
        let written =
            files_beneath(&folder.join("tests")).filter(|file| text(file).ends_with("_ESTest.java"));
        let texts = written
            .filter_map(|file| fs::read(file).ok())
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let files: Vec<_> = texts.map(|text| GeneratedFile { text, ..GeneratedFile::default() }).collect();
        Ok(match status {
            _ if !files.is_empty() => Ok(files),
            None => Err(out_of_time),
            // It exits with 0 whatever happens.
            Some(_) => Err(format!("it wrote no tests for {}:{}", target.class, log_excerpt(&log))),
        })
    }

    fn command(&self, target: &Target, seconds: u64, seed: u64, folder: &Path) -> Result<Command> {
        let jdk = &self.toolchain.jdk;
        let mut command = Command::new(jdk.tool("java"));
        command.args(quick_start()).arg("-jar").arg(&self.jar).current_dir(folder);
        command.args(["-class", &target.class, "-seed", &seed.to_string(), "-mem", "2000"]);
        command.args(["-projectCP", &join_paths(&self.job.subject.program_class_path())?]).args(SETTINGS);
        command
            .arg(format!("-Dsearch_budget={seconds}"))
            .arg(format!("-Dtarget_method_list={}", self.method_list()));
        command
            .args(["minimization", "assertion"].map(|phase| format!("-D{phase}_timeout={}", OVERHEAD / 2)));

        // It starts a second JVM from JAVA_HOME, which gets flags only this way.
        let mut flags = Subject::scratch_flags(folder);
        flags.push("-XX:+UseSerialGC".to_owned());
        if jdk.version > 8 {
            let packages =
                ["java.base/java.lang", "java.base/java.util", "java.base/java.net", "java.desktop/java.awt"];
            flags.extend(packages.map(|package| format!("--add-opens={package}=ALL-UNNAMED")));
        }
        let quoted: Vec<_> = flags.iter().map(|flag| format!("\"{flag}\"")).collect();
        command.env("JAVA_HOME", &jdk.home).env("JAVA_TOOL_OPTIONS", quoted.join(" "));
        if self.is_confined {
            loopback::confine(&mut command);
        }
        Ok(command)
    }

    /// The list also limits what a test may call, in any class. So it holds every method that failing tests
    /// run, since those are known to be enough to reach the target.
    fn method_list(&self) -> String {
        const LONGEST: usize = 25_000;
        let methods = self.targets.iter().flat_map(|target| &target.methods);
        let mut list = String::new();
        for method in methods.map(|method| format!("{}{}:", method.name, method.descriptor)) {
            if list.len() + method.len() <= LONGEST && !list.contains(&format!(":{method}")) {
                list += &method;
            }
        }
        list.trim_end_matches(':').to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(sizes: &[u64], time: u64, workers: u64) -> Vec<u64> {
        plan(sizes, time, workers).iter().map(|search| search.seconds).collect()
    }

    #[test]
    fn time_is_split_by_how_many_methods_fail() {
        assert_eq!(seconds(&[6, 3, 1], 175, 1), [60, 30, 10]);
        assert_eq!(seconds(&[6, 3, 1], 175, 4), [116, 58, 19]);
    }

    #[test]
    fn little_time_goes_to_the_likeliest_classes_alone() {
        assert_eq!(seconds(&[1; 60], 180, 2), [35; 6]);
        assert_eq!(seconds(&[1, 9, 9], 24, 2), [SHORTEST_SEARCH, 4]);
        assert_eq!(seconds(&[], 180, 2), [0; 0]);
    }
}
