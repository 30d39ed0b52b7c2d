//! The JDKs and libraries that tests of Java projects need.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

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
    static FETCHING: Mutex<()> = Mutex::new(());
    let _one_at_a_time = FETCHING.lock().unwrap();
    // Cargo names no such folder to the library's own tests.
    let scratch =
        option_env!("CARGO_TARGET_TMPDIR").unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/target/tmp"));
    let folder = Path::new(scratch).join("jars");
    let jar = folder.join(format!("{}.jar", artifact.split(':').skip(1).collect::<Vec<_>>().join("-")));
    if !jar.exists() {
        let options = [format!("-Dartifact={artifact}"), format!("-DoutputDirectory={}", folder.display())];
        assert!(
            Command::new("mvn")
                .args(["-q", "-B", "dependency:copy"])
                .args(options)
                .status()
                .unwrap()
                .success()
        );
    }
    jar
}
