//! Maven's artifacts, and the JDK's tools.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::support::Home;
use crate::support::java::jdks;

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

/// The home of the JDK on the `PATH`.
pub fn default() -> PathBuf {
    which::which("javac").unwrap().canonicalize().unwrap().ancestors().nth(2).unwrap().to_owned()
}

/// The only JDK that EvoSuite 1.0.6 runs on.
pub fn java_8() -> PathBuf {
    jdks().remove(&8).expect("JDK 8, named in FDG_TEST_JDKS")
}
