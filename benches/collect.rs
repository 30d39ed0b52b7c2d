//! Per-test coverage of a whole JUnit 4 suite, beside a plain run of it, GZoltar and Flacoco.
//!
//! `FDG_BENCH_PROJECT` names a one-module Maven project with a failing test, which is built in place.
//! `docs/research/performance.md` has the command.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use serde_json::Value;

const ROUNDS: usize = 5;
const DEPENDENCY_PLUGIN: &str = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1";

struct Bench {
    project: PathBuf,
    scratch: tempfile::TempDir,
    libraries: String,
}

#[derive(Clone, Copy)]
struct Cost {
    wall: f64,
    cpu: f64,
}

fn main() -> Result<()> {
    let Some(project) = std::env::var_os("FDG_BENCH_PROJECT") else {
        println!("skipped: FDG_BENCH_PROJECT is not set");
        return Ok(());
    };
    let mut bench = Bench {
        project: fs::canonicalize(project)?,
        scratch: tempfile::tempdir()?,
        libraries: String::new(),
    };
    bench.libraries = bench.class_path_of(&bench.project, &["test-compile"])?;

    // The first run also compiles fdg's helper, which happens once for each JDK.
    bench.fdg()?;
    let spectrum: Value = serde_json::from_slice(&fs::read(bench.path("case.json"))?)?;
    let names: Vec<_> = spectrum["tests"]
        .as_array()
        .context("no tests")?
        .iter()
        .filter_map(|test| test["name"].as_str())
        .collect();
    let classes: BTreeSet<_> = names.iter().filter_map(|name| name.split("::").next()).collect();
    println!("{} tests in {} classes", names.len(), classes.len());

    let (mut plain, mut fdg) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        plain.push(bench.plain(&classes, names.len())?);
        fdg.push(bench.fdg()?);
    }
    let plain = median(plain);
    let report = |tool: &str, cost: Result<Cost>| match cost {
        Ok(Cost { wall, cpu }) => {
            println!(
                "{tool:8} {wall:7.2} s {:6.2}x   CPU {cpu:7.2} s {:6.2}x",
                wall / plain.wall,
                cpu / plain.cpu
            );
        }
        Err(error) => println!("{tool:8} failed: {error:#}"),
    };
    report("plain", Ok(plain));
    report("fdg", Ok(median(fdg)));
    report("GZoltar", bench.gzoltar(&names));
    report("Flacoco", bench.flacoco());
    Ok(())
}

fn median(costs: Vec<Cost>) -> Cost {
    let middle = |part: fn(&Cost) -> f64| {
        let mut values: Vec<_> = costs.iter().map(part).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    Cost { wall: middle(|cost| cost.wall), cpu: middle(|cost| cost.cpu) }
}

fn cpu_of_children() -> f64 {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).expect("the system counts its children's time");
    (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6
}

impl Bench {
    fn path(&self, name: &str) -> String {
        self.scratch.path().join(name).display().to_string()
    }

    fn built(&self, name: &str) -> String {
        self.project.join("target").join(name).display().to_string()
    }

    fn class_path(&self, more: &[&str]) -> String {
        [&[&*self.built("test-classes"), &self.built("classes"), &self.libraries], more].concat().join(":")
    }

    /// Runs a command in the project. `worked` judges it by its exit status and output.
    fn time(&self, command: &mut Command, worked: impl Fn(bool, &str) -> bool) -> Result<Cost> {
        let log = File::create(self.path("log"))?;
        command.current_dir(&self.project).stdout(log.try_clone()?).stderr(log);
        let (start, cpu) = (Instant::now(), cpu_of_children());
        let status = command.status()?;
        let cost = Cost { wall: start.elapsed().as_secs_f64(), cpu: cpu_of_children() - cpu };
        let output = String::from_utf8_lossy(&fs::read(self.path("log"))?).into_owned();
        let tail: Vec<_> = output.lines().rev().take(15).collect();
        ensure!(
            worked(status.success(), &output),
            "{}",
            tail.into_iter().rev().collect::<Vec<_>>().join("\n")
        );
        Ok(cost)
    }

    fn class_path_of(&self, project: &Path, goals: &[&str]) -> Result<String> {
        let file = self.path("class-path");
        let mut maven = Command::new("mvn");
        maven.args(["--batch-mode", "--quiet", "--file"]).arg(project).args(goals);
        maven.args([format!("{DEPENDENCY_PLUGIN}:build-classpath"), format!("-Dmdep.outputFile={file}")]);
        self.time(&mut maven, |succeeded, _| succeeded)?;
        Ok(fs::read_to_string(file)?)
    }

    /// A peer's jar comes first, and then what it depends on.
    fn peer(&self, group: &str, artifact: &str, version: &str, classifier: &str) -> Result<Vec<String>> {
        let pom = format!(
            "<project><modelVersion>4.0.0</modelVersion><groupId>fdg</groupId><artifactId>peer</artifactId>\
             <version>1</version><dependencies><dependency><groupId>{group}</groupId><artifactId>{artifact}</artifactId>\
             <version>{version}</version><classifier>{classifier}</classifier></dependency></dependencies></project>"
        );
        fs::write(self.path("pom.xml"), pom)?;
        let class_path = self.class_path_of(self.scratch.path(), &[])?;
        Ok(std::env::split_paths(&class_path).map(|jar| jar.display().to_string()).collect())
    }

    fn plain(&self, classes: &BTreeSet<&str>, tests: usize) -> Result<Cost> {
        let mut java = Command::new("java");
        java.args(["-ea", "-cp", &self.class_path(&[]), "org.junit.runner.JUnitCore"]).args(classes);
        self.time(&mut java, |_, output| output.contains(&format!("Tests run: {tests},")))
    }

    /// The whole command: probing, running, and saving the case.
    fn fdg(&self) -> Result<Cost> {
        let mut fdg = Command::new(env!("CARGO_BIN_EXE_fdg"));
        fdg.args([
            "collect",
            "--fresh",
            "--generator=none",
            "--test=*Test",
            "--out",
            &self.path("case.json"),
        ]);
        fdg.args(["--classes", &self.built("classes"), "--test-classes", &self.built("test-classes")]);
        fdg.args(["--classpath", &self.libraries]).env("XDG_CACHE_HOME", self.path("cache"));
        self.time(&mut fdg, |succeeded, _| succeeded)
    }

    /// Only its run of the tests: it is handed their names, and writes no report.
    fn gzoltar(&self, tests: &[&str]) -> Result<Cost> {
        let cli = self.peer("com.gzoltar", "com.gzoltar.cli", "1.7.3", "jar-with-dependencies")?.remove(0);
        let agent = self.peer("com.gzoltar", "com.gzoltar.agent", "1.7.3", "runtime")?.remove(0);
        let (list, data) = (self.path("tests.txt"), self.path("gzoltar.ser"));
        fs::write(
            &list,
            tests.iter().map(|name| format!("JUNIT,{}\n", name.replace("::", "#"))).collect::<String>(),
        )?;
        let mut java = Command::new("java");
        java.arg(format!(
            "-javaagent:{agent}=destfile={data},buildlocation={},output=file",
            self.built("classes")
        ));
        java.args(["-ea", "-cp", &self.class_path(&[&cli]), "com.gzoltar.cli.Main", "runTestMethods"]);
        java.args(["--testMethods", &list, "--collectCoverage"]);
        self.time(&mut java, |succeeded, _| {
            succeeded && fs::metadata(&data).is_ok_and(|file| file.len() > 1000)
        })
    }

    /// It has no command that stops at coverage, so this includes its ranking.
    fn flacoco(&self) -> Result<Cost> {
        let jars = self.peer("com.github.spoonlabs", "flacoco", "1.0.6", "")?;
        let ranking = self.path("flacoco.csv");
        let mut java = Command::new("java");
        java.arg("-cp").arg(std::env::join_paths(jars)?).arg("fr.spoonlabs.flacoco.cli.FlacocoMain");
        java.args(["--classpath", &self.libraries, "--output", &ranking]);
        self.time(&mut java, |succeeded, _| {
            succeeded && fs::metadata(&ranking).is_ok_and(|file| file.len() > 0)
        })
    }
}
