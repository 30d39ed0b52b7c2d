//! The JDKs and libraries that tests of Java projects need.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Every JDK that Linux packages have installed here, and those in `FDG_TEST_JDKS`, by version.
pub fn jdks() -> BTreeMap<u32, PathBuf> {
    let version = |home: &Path| {
        let said = Command::new(home.join("bin/java")).arg("-version").output().ok()?.stderr;
        let said = String::from_utf8_lossy(&said);
        let version = said.split("version \"").nth(1)?;
        version.trim_start_matches("1.").split(['.', '"']).next()?.parse().ok()
    };
    let on_path =
        which::which("javac").unwrap().canonicalize().unwrap().ancestors().nth(2).map(Path::to_owned);
    let homes =
        fs::read_dir("/usr/lib/jvm").into_iter().flatten().map(|entry| entry.unwrap().path()).chain(on_path);
    let named = std::env::var_os("FDG_TEST_JDKS");
    let jdks: BTreeMap<_, _> = homes
        .chain(named.iter().flat_map(std::env::split_paths))
        .filter(|home| home.join("bin/javac").exists())
        .filter_map(|home| Some((version(&home)?, home)))
        .collect();
    assert!(!jdks.is_empty());
    jdks
}

/// Takes `group:name:version`.
pub fn jar(artifact: &str) -> PathBuf {
    fetched(artifact, &format!("{}.jar", artifact.split(':').skip(1).collect::<Vec<_>>().join("-")))
}

/// The file of an artifact, which Maven calls `name`.
pub fn fetched(artifact: &str, name: &str) -> PathBuf {
    // Cargo names no such folder to the library's own tests.
    let scratch =
        option_env!("CARGO_TARGET_TMPDIR").unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/target/tmp"));
    let folder = Path::new(scratch).join("jars");
    let file = folder.join(name);
    if file.exists() {
        return file;
    }
    // Tests run in many processes. One fetches at a time, and none sees half a file.
    fs::create_dir_all(&folder).unwrap();
    let turn = fs::File::create(folder.join("lock")).unwrap();
    turn.lock().unwrap();
    if !file.exists() {
        let aside = tempfile::tempdir_in(&folder).unwrap();
        let mut maven = Command::new("mvn");
        maven.args(["-q", "-B", "dependency:copy", &format!("-Dartifact={artifact}")]);
        maven.arg(format!("-DoutputDirectory={}", aside.path().display()));
        assert!(maven.env("MAVEN_OPTS", "-XX:TieredStopAtLevel=1").status().unwrap().success(), "{artifact}");
        fs::rename(aside.path().join(name), &file).unwrap();
    }
    file
}
