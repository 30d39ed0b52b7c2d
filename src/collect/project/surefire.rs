//! What Surefire's settings mean for a run of the tests.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use regex::Regex;

use super::build_tool::Facts;
use super::maven::SKIPPED_CHECKS;
use super::{Frameworks, Suite};
use crate::collect::program::roots::named_classes;

const DEFAULT_INCLUDES: [&str; 4] = ["Test*", "*Test", "*Tests", "*TestCase"];
const DEFAULT_EXCLUDES: [&str; 1] = ["*$*"];

/// `None` where the build skips these tests. `build` holds the facts of every module.
pub fn suite(facts: Facts, build: Facts) -> Result<Option<Suite>> {
    let module = Path::new(facts.value("suite").unwrap_or_default());
    let in_module = |kind| facts.values(kind).map(|path| module.join(path)).collect::<Vec<_>>();
    let test_roots = in_module("testClassesDirectory");
    let is_skipped = ["skip", "skipTests", "skipExec"].iter().any(|kind| facts.value(kind) == Some("true"));
    if is_skipped || !test_roots.iter().any(|root| root.is_dir()) {
        return Ok(None);
    }
    // A module that has been packaged is still measured in its folder of classes.
    let unpackaged =
        |file| build.pairs("classes").find(|&(_, jar)| jar == file).map_or(file, |(classes, _)| classes);
    let is_wanted = |&(_, name): &(&str, &str)| {
        !facts.values("classpathDependencyExcludes").any(|excluded| excluded == name)
    };
    let dependencies =
        facts.pairs("dependency").filter(is_wanted).map(|(file, _)| PathBuf::from(unpackaged(file)));
    let own = [test_roots.clone(), in_module("classesDirectory")].concat();
    let groups = |setting, property| {
        let lists = facts.values(setting).chain(provider_property(facts, property));
        lists.flat_map(list_items).map(|group| group.trim_end_matches(".class").to_owned()).collect()
    };
    Ok(Some(Suite {
        folder: in_module("workingDirectory").pop().unwrap_or_else(|| module.to_owned()),
        class_path: own
            .into_iter()
            .chain(dependencies)
            .chain(in_module("additionalClasspathElements"))
            .collect(),
        jvm_args: jvm_args(facts, module)?,
        environment: facts.environment(),
        classes: classes(facts, module, named_classes(&test_roots)?)?,
        test_roots,
        included_groups: groups("groups", "includeTags"),
        excluded_groups: groups("excludedGroups", "excludeTags"),
        jvm_per_class: facts.value("reuseForks") == Some("false")
            || matches!(facts.value("forkMode"), Some("always" | "pertest")),
        frameworks: frameworks(facts),
        ..Suite::default()
    }))
}

fn provider_property<'a>(facts: Facts<'a>, name: &str) -> Option<&'a str> {
    facts.pairs("providerProperty").find(|&(key, _)| key == name).map(|(_, value)| value)
}

fn frameworks(facts: Facts) -> Frameworks {
    let has_provider = |names: &[&str]| facts.values("provider").any(|provider| names.contains(&provider));
    let version: Vec<u32> =
        facts.value("surefire").unwrap_or_default().split('.').map_while(|part| part.parse().ok()).collect();
    // Before 2.22 Surefire passes over JUnit 5 tests in silence, which nobody means it to.
    if version < vec![2, 22] || has_provider(&["junit-vintage-engine"]) {
        return Frameworks::All;
    }
    match (
        has_provider(&["surefire-junit3", "surefire-junit4", "surefire-junit47"]),
        has_provider(&["surefire-junit-platform"]),
    ) {
        (true, true) => Frameworks::All,
        (true, false) => Frameworks::Legacy,
        (false, _) => Frameworks::Platform,
    }
}

fn jvm_args(facts: Facts, module: &Path) -> Result<Vec<String>> {
    let line = facts.value("argLine").unwrap_or_default();
    // Surefire gives a backslash no meaning.
    let mut args = shell_words::split(&line.replace('\\', "\\\\"))
        .with_context(|| format!("cannot read the argLine {line}"))?;
    // Placeholders that a skipped plugin would have filled.
    args.retain(|arg| !arg.starts_with("@{") && !arg.starts_with("${"));
    if facts.value("enableAssertions") != Some("false") {
        args.insert(0, "-ea".to_owned());
    }
    let file = read_named_file(facts, module, "systemPropertiesFile");
    let listed =
        file.lines().chain(provider_property(facts, "configurationParameters").unwrap_or_default().lines());
    let listed = listed
        .filter(|line| !line.trim_start().starts_with(['#', '!']))
        .filter_map(|line| line.split_once(['=', ':']));
    let is_ours = |name: &str| {
        name.starts_with("fdg.") || name == "maven.ext.class.path" || SKIPPED_CHECKS.contains(&name)
    };
    let given = facts.pairs("userProperty").filter(|(name, _)| !is_ours(name));
    args.push(format!("-Dbasedir={}", module.display()));
    let properties =
        listed.map(|(name, value)| (name.trim(), value.trim())).chain(facts.pairs("property")).chain(given);
    args.extend(properties.map(|(name, value)| format!("-D{name}={value}")));
    Ok(args)
}

fn read_named_file(facts: Facts, module: &Path, setting: &str) -> String {
    let bytes = facts.value(setting).and_then(|file| fs::read(module.join(file)).ok()).unwrap_or_default();
    String::from_utf8_lossy(&bytes).into_owned()
}

fn classes(facts: Facts, module: &Path, mut classes: Vec<String>) -> Result<Vec<String>> {
    let patterns = |setting, file_setting, defaults: &[&str]| {
        let file = read_named_file(facts, module, file_setting);
        let lists = facts.values(setting).chain(file.lines().filter(|line| !line.starts_with('#')));
        let items: Vec<_> = lists.flat_map(list_items).map(str::to_owned).collect();
        let is_set = !items.is_empty() || facts.pairs(setting).next().is_some();
        if is_set { items } else { defaults.iter().map(|&pattern| pattern.to_owned()).collect() }
    };
    let (includes, excludes) = match facts.value("test") {
        Some(test) => (list_items(test).map(str::to_owned).collect(), Vec::new()),
        None => (
            patterns("includes", "includesFile", &DEFAULT_INCLUDES),
            patterns("excludes", "excludesFile", &DEFAULT_EXCLUDES),
        ),
    };
    let negated = includes.iter().filter_map(|pattern| pattern.strip_prefix('!'));
    // An exclusion of some methods leaves their class in.
    let excludes =
        excludes.iter().map(String::as_str).chain(negated).filter(|pattern| !pattern.contains('#'));
    let excludes: Vec<_> = excludes.map(class_regex).collect::<Result<_>>()?;
    let includes = includes.iter().filter(|pattern| !pattern.starts_with('!'));
    let includes: Vec<_> = includes.map(|pattern| class_regex(pattern)).collect::<Result<_>>()?;
    classes.retain(|class| {
        let file = class.replace('.', "/") + ".class";
        let any = |patterns: &[Regex]| patterns.iter().any(|pattern| pattern.is_match(&file));
        (includes.is_empty() || any(&includes)) && !any(&excludes)
    });
    Ok(classes)
}

fn list_items(list: &str) -> impl Iterator<Item = &str> {
    let is_one_regex = list.trim().starts_with("%regex[") && list.matches("%regex[").count() == 1;
    list.split(move |c| c == ',' && !is_one_regex).map(str::trim).filter(|item| !item.is_empty())
}

/// Matches the paths of class files.
fn class_regex(pattern: &str) -> Result<Regex> {
    let regex = match pattern.strip_prefix("%regex[").and_then(|rest| rest.strip_suffix(']')) {
        Some(regex) => regex.split('#').next().unwrap_or_default().to_owned(),
        None => {
            let class = pattern.split('#').next().unwrap_or_default();
            let class = [".java", ".class", ".*"]
                .iter()
                .find_map(|ending| class.strip_suffix(ending))
                .unwrap_or(class);
            let glob = regex::escape(&if class.is_empty() {
                "*".to_owned()
            } else {
                class.replace(['.', '\\'], "/")
            });
            let wild = [(r"\*\*/", "(.*/)?"), (r"\*\*", ".*"), (r"\*", "[^/]*"), (r"\?", "[^/]")];
            format!(r"(.*/)?{}\.class", wild.iter().fold(glob, |glob, (from, to)| glob.replace(from, to)))
        }
    };
    Regex::new(&format!("^(?:{regex})$")).with_context(|| {
        format!("cannot read Surefire's pattern {pattern}. Pick the tests with --build-arg=-Dtest=PATTERN")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str) -> Vec<Vec<String>> {
        text.lines().map(|line| line.splitn(3, '\t').map(str::to_owned).collect()).collect()
    }

    fn picked(settings: &str) -> Vec<String> {
        let all = ["TestTop", "a.ATest", "a.ATest$InnerTest", "a.Helper", "a.slow.BTests", "a.CSpec"];
        classes(Facts(&lines(settings)), Path::new("."), all.map(str::to_owned).to_vec()).unwrap()
    }

    #[test]
    fn classes_are_picked_as_surefire_picks_them() {
        assert_eq!(picked(""), ["TestTop", "a.ATest", "a.slow.BTests"]);
        assert_eq!(picked("excludes\t**/slow/**"), ["TestTop", "a.ATest", "a.ATest$InnerTest"]);
        assert_eq!(picked("includes\t**/*Spec.java, a.slow.*Tests"), ["a.slow.BTests", "a.CSpec"]);
        assert_eq!(picked("includes\t%regex[.*(Spec|Help.{1,2}).*]"), ["a.Helper", "a.CSpec"]);
        assert_eq!(picked("includes\t*Spec\ntest\t*Test*, !A*"), ["TestTop", "a.slow.BTests"]);
    }

    #[test]
    fn the_jvm_gets_the_arg_line_and_the_properties() {
        let settings =
            lines("argLine\t@{agent} -Xmx1g \"-Da=b c\"\nproperty\tk\tv\nuserProperty\tfdg.report\tx");
        let args = jvm_args(Facts(&settings), Path::new("m")).unwrap();
        assert_eq!(args, ["-ea", "-Xmx1g", "-Da=b c", "-Dbasedir=m", "-Dk=v"]);
    }
}
