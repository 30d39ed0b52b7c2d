//! Which methods a stack trace passes through.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::base_name;
use crate::spectrum::Method;

/// One line of a trace.
#[derive(Debug, PartialEq, Eq)]
struct Frame<'a> {
    /// The class and the method, where the trace is a JVM's.
    method: Option<(&'a str, &'a str)>,
    /// The file, without its folders, and the line.
    place: Option<(&'a str, u32)>,
}

impl<'a> Frame<'a> {
    fn parse(text: &'a str) -> Self {
        let call = text.trim_start().strip_prefix("at ").and_then(|call| call.split_once('('));
        let call = call.map(|(call, _)| call).filter(|call| !call.contains(' '));
        // A class loader and a module may come first, each ending in a slash.
        Self { method: call.and_then(|call| base_name(call).rsplit_once('.')), place: place(text) }
    }
}

/// Reads `day.rs:12`, `(Day.java:12)` and `"day.py", line 12`.
fn place(text: &str) -> Option<(&str, u32)> {
    let tokens =
        text.split([' ', '\t', ':', '(', ')', '"', ',']).filter(|it| !it.is_empty() && *it != "line");
    let mut pairs = tokens.clone().zip(tokens.skip(1));
    pairs.find_map(|(file, line)| file.contains('.').then_some((base_name(file), line.parse().ok()?)))
}

/// The class, the method and the line of each frame of a JVM's trace.
pub fn lines_on(trace: &str) -> impl Iterator<Item = (&str, &str, u32)> {
    trace.lines().map(Frame::parse).filter_map(|it| Some((it.method?.0, it.method?.1, it.place?.1)))
}

/// Indexes into `methods`, innermost first, each once.
pub fn methods_on(trace: &str, methods: &[&Method]) -> Vec<usize> {
    let mut frames = Vec::from_iter(trace.lines().map(Frame::parse));
    if frames.is_empty() {
        return Vec::new();
    }
    // Python alone prints the innermost call last.
    if frames.iter().any(|frame| frame.place.is_some_and(|(file, _)| file.ends_with(".py"))) {
        frames.reverse();
    }
    let mut by_name: FxHashMap<(&str, &str), Vec<usize>> = FxHashMap::default();
    let mut by_file: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, method) in methods.iter().enumerate() {
        by_name.entry((&method.class, &method.name)).or_default().push(index);
        by_file.entry(base_name(&method.file)).or_default().push(index);
    }

    let mut found = Vec::new();
    for Frame { method, place } in frames {
        let holding_line = |indexes: &[usize]| {
            let holds = |&index: &usize| place.is_some_and(|(_, line)| methods[index].lines.contains(&line));
            Vec::from_iter(indexes.iter().copied().filter(holds))
        };
        if let Some(overloads) = method.and_then(|method| by_name.get(&method)) {
            let exact = holding_line(overloads);
            found.extend(if exact.is_empty() { overloads } else { &exact });
        } else if let Some(in_file) = place.and_then(|(file, _)| by_file.get(file)) {
            // Another package's file of the same name is no match; a file that stands in as a method is.
            let fits = |&index: &usize| method.is_none() || methods[index].descriptor.is_empty();
            found.extend(holding_line(in_file).into_iter().filter(fits));
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|&index| seen.insert(index));
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn method(class: &str, name: &str, file: &str, line: u32) -> Method {
        let descriptor = if file.ends_with(".java") { "()V" } else { "" }.into();
        Method {
            class: class.into(),
            name: name.into(),
            descriptor,
            file: file.into(),
            lines: vec![line],
            ..Method::default()
        }
    }

    #[test]
    fn a_jvm_trace_picks_overloads_by_line_and_skips_other_packages() {
        let methods = [
            &method("a.Day", "of", "a/Day.java", 5),
            &method("a.Day", "of", "a/Day.java", 9),
            &method("a.Day", "<init>", "a/Day.java", 2),
        ];
        let trace = "\tat java.base/java.time.Day.of(Day.java:5)\n\tat app//a.Day.<init>(Unknown Source)\n\
                     \tat a.Day.of(Day.java:9)\n\tat a.Day.of(Day.java:9)\n\tat a.DayTest.leap(DayTest.java:5)";
        assert_eq!(methods_on(trace, &methods), [2, 1]);
    }

    #[test]
    fn other_languages_are_matched_by_file_and_line() {
        let methods = [&method("", "outer", "src/day.py", 3), &method("", "inner", "src/day.py", 8)];
        let trace = "  File \"/p/src/day.py\", line 3, in outer\n  File \"/p/src/day.py\", line 8, in inner";
        assert_eq!(methods_on(trace, &methods), [1, 0]);

        let methods = [&method("", "outer", "day.js", 3), &method("", "inner", "day.js", 8)];
        assert_eq!(methods_on("at Day.inner (/p/day.js:8:1)\nat /p/day.js:3:14", &methods), [1, 0]);
    }
}
