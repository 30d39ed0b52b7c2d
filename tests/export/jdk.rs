//! Maven's artifacts, and the JDK's tools.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::support::Home;

/// Runs a command that must succeed, and gives what it prints.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
    assert!(output.status.success(), "{command:?}\n{stdout}{stderr}");
    stdout
}

/// These artifacts, each as `group:name:version`, and all that they need.
pub fn class_path(home: &Home, artifacts: &[&str]) -> String {
    let coordinates = |artifact: &str| -> String {
        let parts = ["groupId", "artifactId", "version"].iter().zip(artifact.split(':'));
        parts.map(|(tag, part)| format!("<{tag}>{part}</{tag}>")).collect()
    };
    let needed: String =
        artifacts.iter().map(|it| format!("<dependency>{}</dependency>", coordinates(it))).collect();
    let pom = format!(
        "<project><modelVersion>4.0.0</modelVersion>{}<dependencies>{needed}</dependencies></project>",
        coordinates("test:test:1")
    );
    let mut maven = Command::new("mvn");
    maven.args(["-q", "-B", "dependency:build-classpath", "-Dmdep.outputFile=path.txt", "-f"]);
    run(maven.arg(home.write("maven/pom.xml", pom)));
    fs::read_to_string(home.path("maven/path.txt")).unwrap()
}

/// One artifact, as `group:name:version`, without what it needs.
pub fn jar(home: &Home, artifact: &str) -> String {
    let mut maven = Command::new("mvn");
    maven.args(["-q", "-B", "dependency:copy", "-DoutputDirectory=.", &format!("-Dartifact={artifact}")]);
    run(maven.current_dir(home.path("")));
    let name = artifact.split(':').skip(1).collect::<Vec<_>>().join("-");
    home.path(&format!("{name}.jar")).display().to_string()
}

/// The home of the JDK on the `PATH`.
pub fn default() -> PathBuf {
    which::which("javac").unwrap().canonicalize().unwrap().ancestors().nth(2).unwrap().to_owned()
}

/// The only JDK that EvoSuite 1.0.6 runs on.
pub fn java_8() -> PathBuf {
    let named = env::var_os("FDG_TEST_JDKS").unwrap_or_default();
    let installed = fs::read_dir("/usr/lib/jvm").into_iter().flatten().map(|entry| entry.unwrap().path());
    let is_8 = |home: &Path| home.join("lib/tools.jar").is_file();
    env::split_paths(&named).chain(installed).find(|home| is_8(home)).expect("JDK 8, named in FDG_TEST_JDKS")
}
