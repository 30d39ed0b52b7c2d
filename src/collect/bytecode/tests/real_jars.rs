//! The JVM verifies each class that it links, so one wrong offset among a hundred thousand methods would show.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use rayon::prelude::*;

use super::java::{compile, read_classes, run, write_classes};
use super::numbering;
use super::tools::{jar, jdks};
use crate::collect::bytecode::switch::{Classes, Switchable};
use crate::collect::bytecode::*;

/// From Java 1.3 with `jsr` to Java 17 with records; compiled by javac, Eclipse, Kotlin, Groovy and Scala.
const LIBRARIES: [&str; 9] = [
    "commons-lang:commons-lang:2.6",
    "org.apache.commons:commons-math3:3.6.1",
    "com.google.guava:guava:25.1-jre",
    "org.eclipse.jdt:ecj:3.26.0",
    "org.jetbrains.kotlin:kotlin-stdlib:1.9.24",
    "org.codehaus.groovy:groovy:3.0.21",
    "org.scala-lang:scala-library:2.13.14",
    "org.springframework:spring-core:6.1.14",
    "org.junit.jupiter:junit-jupiter-api:5.13.4",
];

fn rewritten(classes: &Classes, rewrite: impl Fn(&ClassFile) -> Vec<u8> + Sync) -> Classes {
    classes
        .par_iter()
        .map(|(name, bytes)| (name.clone(), rewrite(&ClassFile::parse(bytes).unwrap())))
        .collect()
}

fn with_call_probes_everywhere(classes: &Classes, numbering: &Numbering) -> Classes {
    rewritten(classes, |class| {
        let tapped = with_call_probes(class, numbering, true).unwrap();
        assert!(tapped.untapped.is_empty(), "{}", class.name);
        tapped.bytes
    })
}

fn with_each_kind_of_probe(classes: &Classes) -> Vec<Classes> {
    let numbering = numbering(classes);
    let lines = rewritten(classes, |class| instrument(class, &numbering, &|_| vec![7]).unwrap().bytes);
    let steps = rewritten(classes, |class| with_test_steps(class).unwrap());
    let steps = rewritten(&steps, |class| with_guards(class).unwrap());
    let steps = rewritten(&steps, |class| with_hooks(class, &[("equals", "on"), ("add", "on")]).unwrap());
    vec![
        rewritten(&lines, |class| for_nearby(class, Origin::Program).unwrap()),
        rewritten(&steps, |class| for_nearby(class, Origin::Test).unwrap()),
        with_call_probes_everywhere(classes, &numbering),
    ]
}

/// The verifier for these loads the class of every local that a catch-all handler covers, even from an optional
/// library that is absent. It is `NoClassDefFoundError` that is excused: a `VerifyError` always fails.
fn is_from_before_frames(classes: &Classes, name: &str) -> bool {
    classes.get(name).is_some_and(|bytes| ClassFile::parse(bytes).unwrap().release < 6)
}

/// On each JVM, a class that links in the first of `versions` must link in the others.
fn assert_link(names: &BTreeSet<String>, versions: &[Classes], library: &str) {
    let scratch = tempfile::tempdir().unwrap();
    write_classes(scratch.path(), &compile(&[("Link.java", include_str!("Link.java"))], &["--release", "8"]));
    let folders: Vec<_> = (0..versions.len()).map(|index| scratch.path().join(index.to_string())).collect();
    folders.iter().zip(versions).for_each(|(folder, classes)| write_classes(folder, classes));
    let list = scratch.path().join("names");
    fs::write(&list, Vec::from_iter(names.iter().cloned()).join("\n")).unwrap();
    let jdks = jdks();
    assert!(
        [8, 17, 25].iter().all(|version| jdks.contains_key(version)),
        "FDG_TEST_JDKS lacks one: {jdks:?}"
    );
    for (version, home) in jdks {
        let mut link = Command::new(home.join("bin/java"));
        link.env_remove("JAVA_TOOL_OPTIONS").args(["-XX:TieredStopAtLevel=1", "-cp"]).arg(scratch.path());
        let printed = run(link.arg("Link").arg(&list).args(&folders));
        // Each line has a folder's number, a class, and what it lacks.
        let class = |line: &str| line.split(' ').nth(1).unwrap().to_owned();
        let lacking: BTreeSet<_> = printed.lines().filter(|line| line.starts_with("0 ")).map(class).collect();
        let is_excused =
            |class: String| lacking.contains(&class) || is_from_before_frames(&versions[0], &class);
        let broken: Vec<_> = printed.lines().filter(|line| !is_excused(class(line))).collect();
        assert!(broken.is_empty(), "{library} on {version}: {broken:#?}");
        assert!(version == 8 || lacking.len() * 2 < versions[0].len(), "{library} on {version}: {printed}");
    }
}

#[test]
#[ignore = "needs Maven, and JDK 8, 17 and 25"]
fn every_class_of_real_libraries_verifies_with_each_kind_of_probe() {
    for library in LIBRARIES {
        let classes = read_classes(&jar(library));
        let probed = with_each_kind_of_probe(&classes);
        assert!(probed.iter().all(|probed| *probed != classes));
        assert_link(&classes.keys().cloned().collect(), &[vec![classes], probed].concat(), library);
    }
}

#[test]
#[ignore = "needs Maven, and JDK 8, 17 and 25"]
fn real_libraries_verify_with_step_probes_and_can_be_replayed() {
    for library in
        LIBRARIES.iter().filter(|it| ["commons-lang", "kotlin"].iter().any(|name| it.contains(name)))
    {
        let classes = read_classes(&jar(library));
        let (numbering, mut probed) = (numbering(&classes), classes.clone());
        let stepped = replay::tests::add_probes(&mut probed, &numbering);
        replay::tests::assert_plans_keep_the_stack(&stepped, &numbering);
        assert_link(&classes.keys().cloned().collect(), &[classes, probed], library);
    }
}

#[test]
#[ignore = "needs Maven, and JDK 8, 17 and 25"]
fn releases_years_apart_merge_into_classes_that_verify() {
    // Java 5 against 8; lambdas, accessors and anonymous classes renumbered; superclasses changed.
    for (library, versions) in
        [("org.jsoup:jsoup", ["1.10.2", "1.18.1"]), ("org.apache.commons:commons-lang3", ["3.9", "3.17.0"])]
    {
        let [old, new] = versions.map(|version| read_classes(&jar(&format!("{library}:{version}"))));
        for (today, other) in [(&old, &new), (&new, &old)] {
            let Switchable { merged, added, differing, .. } = switchable(today, other);
            assert!(differing.len() > 100);
            let mut both = today.clone();
            both.extend(with_call_probes_everywhere(&merged, &numbering(today)));
            // One that only the other version has may extend a class that could not be merged.
            let listed = both.keys().cloned().collect();
            both.extend(added);
            assert_link(&listed, &[today.clone(), both], library);
        }
    }
}
