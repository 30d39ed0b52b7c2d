//! Finding a JDK, and learning its version.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Jdk {
    pub home: PathBuf,
    /// Such as 8 or 17.
    pub version: u32,
}

impl Jdk {
    /// The one in `JAVA_HOME`, or else the one whose `java` is on `PATH`.
    pub fn find() -> Result<Self> {
        const REMEDY: &str = "Install a JDK, 8 or later, and set JAVA_HOME to its folder";
        if let Some(home) = env::var_os("JAVA_HOME").filter(|home| !home.is_empty()) {
            return Self::at(Path::new(&home))
                .map_err(|error| anyhow!("no JDK in JAVA_HOME: {error:#}. {REMEDY}"));
        }
        let java = which::which("java")
            .map_err(|_| anyhow!("no JDK: JAVA_HOME is not set, and there is no `java` on PATH. {REMEDY}"))?;
        let home_of = |java: PathBuf| Some(java.parent()?.parent()?.to_owned());
        let beside = java.canonicalize().ok().and_then(home_of).filter(|home| home.join("release").is_file());
        let beside = beside.and_then(|home| Self::at(&home).ok());
        let found = beside.map_or_else(|| Self::at(Path::new(&property(&java, "java.home")?)), Ok);
        found.map_err(|error| anyhow!("no JDK behind {}: {error:#}. {REMEDY}", java.display()))
    }

    pub fn at(home: &Path) -> Result<Self> {
        // Java 8 calls the JRE inside a JDK its home.
        let home = home.parent().filter(|_| home.ends_with("jre")).unwrap_or(home);
        let mut jdk = Self { home: std::path::absolute(home)?, version: 0 };
        ensure!(jdk.tool("java").is_file(), "{} has no bin/java", home.display());
        ensure!(jdk.tool("javac").is_file(), "{} has no bin/javac, so it is only a JRE", home.display());
        let release = fs::read_to_string(home.join("release")).unwrap_or_default();
        // macOS's /usr has the look of a JDK, but its programs only pass on to one.
        if release.is_empty() {
            let own = PathBuf::from(property(&jdk.tool("java"), "java.home")?);
            jdk.home = own.parent().filter(|_| own.ends_with("jre")).unwrap_or(&own).to_owned();
        }
        let version = match release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION=")) {
            Some(version) => version.to_owned(),
            None => property(&jdk.tool("java"), "java.version")?,
        };
        jdk.version = feature_release(&version).with_context(|| format!("version {version} is not known"))?;
        ensure!(jdk.version >= 8, "{} is Java {}", home.display(), jdk.version);
        Ok(jdk)
    }

    /// Those in the folders where package managers and IDEs put them, newest first.
    pub fn installed() -> Vec<Self> {
        let home = env::home_dir().unwrap_or_default();
        let own = [".sdkman/candidates/java", ".jdks", ".gradle/jdks"].map(|folder| home.join(folder));
        let shared = ["/usr/lib/jvm", "/Library/Java/JavaVirtualMachines"].map(PathBuf::from);
        let folders = own.into_iter().chain(shared).filter_map(|folder| fs::read_dir(folder).ok());
        let homes =
            folders.flatten().flatten().flat_map(|entry| [entry.path(), entry.path().join("Contents/Home")]);
        let mut found: Vec<_> = homes.filter_map(|home| Self::at(&home).ok()).collect();
        found.sort_by(|a, b| b.version.cmp(&a.version).then_with(|| a.home.cmp(&b.home)));
        found
    }

    pub fn tool(&self, name: &str) -> PathBuf {
        self.home.join("bin").join(format!("{name}{}", env::consts::EXE_SUFFIX))
    }

    /// What a class path needs for the compiler's API, which later JDKs have built in.
    pub fn compiler_jar(&self) -> Option<PathBuf> {
        (self.version == 8).then(|| self.home.join("lib/tools.jar"))
    }
}

/// Asks `java` itself, which also sees through the shims of macOS and of version managers.
fn property(java: &Path, name: &str) -> Result<String> {
    let mut command = Command::new(java);
    let output = command.args(["-XshowSettings:properties", "-version"]).env_remove("JAVA_HOME").output()?;
    let text = String::from_utf8_lossy(&output.stderr);
    let value = text.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(" = "));
    value
        .map(str::to_owned)
        .with_context(|| format!("it does not run: {}", text.lines().next().unwrap_or_default()))
}

pub fn feature_release(version: &str) -> Option<u32> {
    let version = version.trim_matches('"');
    version.strip_prefix("1.").unwrap_or(version).split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_old_and_new() {
        let versions = ["\"1.8.0_392\"", "\"17.0.15\"", "25", "26-ea", "x"];
        assert_eq!(versions.map(feature_release), [Some(8), Some(17), Some(25), Some(26), None]);
    }
}
