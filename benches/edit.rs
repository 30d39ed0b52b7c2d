//! After an edit: a collection, and the first question of `fdg run`, each beside `mvn -o test`.
//!
//! `FDG_BENCH_PROJECT` names a Maven project with a failing test, and `FDG_BENCH_EDIT` a source file in it that
//! gets a comment before each run. A copy of the project is used.
//! `docs/research/performance.md` has the command.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use support::Home;

const ROUNDS: usize = 5;

fn main() -> Result<()> {
    let [Some(project), Some(edited)] = ["FDG_BENCH_PROJECT", "FDG_BENCH_EDIT"].map(std::env::var_os) else {
        println!("skipped: FDG_BENCH_PROJECT or FDG_BENCH_EDIT is not set");
        return Ok(());
    };
    let home = Home::new();
    let project = home.copy(&PathBuf::from(project), "project");
    // So that both use the installed Maven.
    fs::remove_file(project.join("mvnw")).ok();
    let maven = |flags: &[&str]| {
        let output = Command::new("mvn").args(["-B", "test"]).args(flags).current_dir(&project).output()?;
        let output = String::from_utf8_lossy(&output.stdout);
        ensure!(output.contains("There are test failures"), "{output}");
        Ok(())
    };
    let mut collect = || {
        let flags = ["--generator=none", "--build-arg=-o", "--out"];
        home.fdg().arg("collect").arg(&project).args(flags).arg(home.path("case")).ok()?;
        Ok(())
    };
    let after_an_edit = |run: &mut dyn FnMut() -> Result<()>| {
        writeln!(File::options().append(true).open(project.join(&edited))?, "// An edit.")?;
        let start = Instant::now();
        run().map(|()| start.elapsed().as_secs_f64())
    };

    // These fetch what the build needs, and compile fdg's own Java.
    maven(&[])?;
    collect()?;
    let mut times = [const { Vec::new() }; 3];
    for _ in 0..=ROUNDS {
        times[0].push(after_an_edit(&mut || maven(&["-o"]))?);
        times[1].push(after_an_edit(&mut collect)?);
        let mut screen = None;
        times[2].push(after_an_edit(&mut || {
            screen.insert(home.screen(&[&"run", &project, &"--build-arg=-o"])).wait_for("Question 1 of");
            Ok(())
        })?);
        screen.iter_mut().for_each(|screen| _ = screen.send("q").wait_for_exit());
    }
    // The first round compiles the generators' Java.
    let medians = times.map(|mut times| {
        times.remove(0);
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    });
    for (name, time) in
        ["mvn -o test", "fdg collect --generator none", "fdg run, first question"].iter().zip(medians)
    {
        println!("{name:30} {time:7.2} s {:5.2}x", time / medians[0]);
    }
    Ok(())
}
