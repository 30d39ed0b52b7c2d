//! fdg's own Java compiles without a warning, for Java 8, on every JDK here.

use std::env::join_paths;
use std::ffi::OsStr;
use std::path::Path;

use crate::collected::{files, run};
use crate::support::java::{jar, jdks};

#[test]
#[ignore = "needs a JDK and Maven"]
fn the_java_has_no_warnings() {
    let libraries = [
        "junit:junit:4.13.2",
        "org.apiguardian:apiguardian-api:1.1.2",
        "org.junit.platform:junit-platform-commons:1.11.4",
        "org.junit.platform:junit-platform-engine:1.11.4",
        "org.junit.platform:junit-platform-launcher:1.11.4",
        "org.testng:testng:7.5.1",
    ];
    let jars = libraries.map(jar);
    let class_path = join_paths(jars).unwrap();

    let all = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/java")).into_keys();
    let java = all.filter(|file| file.extension().is_some_and(|extension| extension == "java"));
    // The stand-ins for JUnit cannot be compiled with what uses the real one.
    let (stand_ins, others): (Vec<_>, Vec<_>) =
        java.partition(|file| file.iter().any(|part| part == "standins"));
    for (version, jdk) in jdks() {
        for sources in [&stand_ins, &others] {
            let out = tempfile::tempdir().unwrap();
            let out = out.path();
            // `options` only says that Java 8 is old, and `path` is about what the libraries' jars refer to.
            let mut args: Vec<&dyn AsRef<OsStr>> = vec![
                &"-Xlint:all,-options,-path",
                &"-Werror",
                &"-proc:none",
                &"-cp",
                &class_path,
                &"-d",
                &out,
            ];
            args.extend((version > 8).then_some(&"--release=8" as &dyn AsRef<OsStr>));
            args.extend(sources.iter().map(|source| source as &dyn AsRef<OsStr>));
            run(jdk.join("bin/javac"), &args);
        }
    }
}
