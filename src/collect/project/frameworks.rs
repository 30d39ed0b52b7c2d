//! Which test frameworks a class path has, and what must be added to run its tests.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use memchr::memmem;

use super::launch::{Frameworks, Launch};
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::program::roots::Root;

/// Each part of a framework, known by a class that every version of it has.
const JUNIT3: &str = "junit/framework/TestCase.class";
const JUNIT4: &str = "org/junit/runner/JUnitCore.class";
const HAMCREST: &str = "org/hamcrest/SelfDescribing.class";
const COMMONS: &str = "org/junit/platform/commons/util/Preconditions.class";
const ENGINE: &str = "org/junit/platform/engine/TestEngine.class";
const LAUNCHER: &str = "org/junit/platform/launcher/Launcher.class";
const JUPITER: &str = "org/junit/jupiter/api/Test.class";
const JUPITER_ENGINE: &str = "org/junit/jupiter/engine/JupiterTestEngine.class";
const VINTAGE_ENGINE: &str = "org/junit/vintage/engine/VintageTestEngine.class";
const OPENTEST: &str = "org/opentest4j/AssertionFailedError.class";
const TESTNG: &str = "org/testng/TestNG.class";
const PARTS: [&str; 11] = [
    JUNIT3,
    JUNIT4,
    HAMCREST,
    COMMONS,
    ENGINE,
    LAUNCHER,
    JUPITER,
    JUPITER_ENGINE,
    VINTAGE_ENGINE,
    OPENTEST,
    TESTNG,
];

const HAMCREST_JAR: &str = "org.hamcrest:hamcrest-core:1.3";

/// The class path entry that holds each part.
struct Parts(HashMap<&'static str, PathBuf>);

impl Parts {
    fn on(class_path: &[PathBuf]) -> Self {
        let mut parts = HashMap::new();
        for entry in class_path {
            // The JVM passes over what is no jar, too.
            let Ok(root) = Root::open(entry) else { continue };
            for part in PARTS.into_iter().filter(|part| root.contains(part)) {
                parts.entry(part).or_insert_with(|| entry.clone());
            }
        }
        Self(parts)
    }

    fn has(&self, part: &str) -> bool {
        self.0.contains_key(part)
    }

    fn jars(&self, parts: &[&str]) -> Vec<PathBuf> {
        parts.iter().filter_map(|part| self.0.get(part)).cloned().collect()
    }

    fn version(&self, part: &str) -> Result<String> {
        let version =
            self.0.get(part).and_then(|jar| Root::open(jar).ok()?.attribute("Implementation-Version"));
        version.with_context(|| {
            format!(
                "no jar with a version holds {part}. Name all of JUnit 5, with its launcher, with --classpath"
            )
        })
    }

    /// Each in the version of the part beside it, since the platform's parts do not work across versions.
    fn missing(&self, platform: bool) -> Result<Vec<String>> {
        let mut missing = Vec::new();
        if self.has(JUNIT4) && !self.has(HAMCREST) {
            missing.push(HAMCREST_JAR.to_owned());
        }
        for (part, artifact, versioned_as) in [
            (ENGINE, "org.junit.platform:junit-platform-engine", COMMONS),
            (
                LAUNCHER,
                "org.junit.platform:junit-platform-launcher",
                if self.has(ENGINE) { ENGINE } else { COMMONS },
            ),
            (JUPITER_ENGINE, "org.junit.jupiter:junit-jupiter-engine", JUPITER),
        ] {
            if platform && !self.has(part) && (part != JUPITER_ENGINE || self.has(JUPITER)) {
                missing.push(format!("{artifact}:{}", self.version(versioned_as)?));
            }
        }
        Ok(missing)
    }
}

/// Adds to a launch's class path what JUnit lacks, and fdg's adapter for each framework that it uses.
pub fn complete(
    launch: &mut Launch,
    toolchain: &Toolchain,
    find: &dyn Fn(&[String]) -> Result<Vec<PathBuf>>,
) -> Result<()> {
    let parts = Parts::on(&launch.flat_class_path());
    let platform = (parts.has(JUPITER) || parts.has(ENGINE)) && launch.frameworks != Frameworks::Legacy;
    let legacy = !platform || launch.frameworks == Frameworks::All && !parts.has(VINTAGE_ENGINE);
    let added = find(&parts.missing(platform)?)?;
    let parts = Parts(Parts::on(&added).0.into_iter().chain(parts.0).collect());
    launch.class_path.extend(added);
    for (adapter, is_used, needs) in [
        ("platform", platform, &[LAUNCHER, ENGINE, COMMONS, OPENTEST][..]),
        ("testng", legacy && parts.has(TESTNG), &[TESTNG]),
        ("junit4", legacy && parts.has(JUNIT4), &[JUNIT4, HAMCREST]),
        ("junit3", legacy && parts.has(JUNIT3), &[JUNIT3]),
    ] {
        if is_used {
            launch.class_path.push(toolchain.helper(&format!("adapters/{adapter}"), &parts.jars(needs))?);
        }
    }
    Ok(())
}

/// The frameworks that these sources or class files use, where the class path has none of it.
pub fn missing_for(tests: &[Vec<u8>], class_path: &[PathBuf]) -> Vec<String> {
    let parts = Parts::on(class_path);
    let uses = |names: &[&str]| {
        let spellings: Vec<_> =
            names.iter().flat_map(|name| [name.to_string(), name.replace('.', "/")]).collect();
        tests.iter().any(|test| spellings.iter().any(|name| memmem::find(test, name.as_bytes()).is_some()))
    };
    let mut missing = Vec::new();
    if !parts.has(JUNIT4) && uses(&["org.junit.Test", "org.junit.Assert", "org.junit.*", "org.junit.runner"])
        || !parts.has(JUNIT3) && uses(&["junit.framework"])
    {
        missing.extend(["junit:junit:4.13.2", HAMCREST_JAR]);
    }
    if !parts.has(TESTNG) && uses(&["org.testng"]) {
        // The last release that runs on Java 8.
        missing.extend([
            "org.testng:testng:7.5.1",
            "com.beust:jcommander:1.78",
            "org.slf4j:slf4j-api:1.7.36",
        ]);
    }
    if !parts.has(JUPITER) && uses(&["org.junit.jupiter"]) {
        missing.extend([
            "org.junit.jupiter:junit-jupiter-api:5.11.4",
            "org.junit.jupiter:junit-jupiter-params:5.11.4",
            "org.junit.platform:junit-platform-commons:1.11.4",
            "org.opentest4j:opentest4j:1.3.0",
            "org.apiguardian:apiguardian-api:1.1.2",
        ]);
    }
    missing.into_iter().map(str::to_owned).collect()
}
