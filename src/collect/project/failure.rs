//! The error of a build that failed: its own words, where its compiler stopped, and what to do.

use regex::Regex;

use super::Builder;
use super::build_tool::Kind;
use crate::collect::live::CompileError;
use crate::collect::os::logs::log_tail;

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct BuildFailure {
    pub message: String,
    pub compile_errors: Vec<CompileError>,
}

impl BuildFailure {
    /// `with_own_paths` puts the user's paths in place of those in fdg's copy.
    pub fn new(builder: &Builder, message: &str, with_own_paths: &dyn Fn(&str) -> String) -> Self {
        let log = with_own_paths(&log_tail(&builder.toolchain.log("build")).join("\n"));
        Self { message: with_own_paths(message), compile_errors: compile_errors(&log) }
    }

    pub fn with_remedy(mut self, builder: &Builder) -> Self {
        let remedy = if blames_the_jdk(&self.message) {
            let version = builder.toolchain.jdk.version;
            format!("This build does not suit JDK {version}. Set JAVA_HOME to the JDK that the project uses")
        } else {
            let copy = ". fdg builds a copy of the project: if only the copy fails, use --in-place";
            let copy = if builder.options.in_place || !self.compile_errors.is_empty() { "" } else { copy };
            format!("Mend the build, or pass it a profile or property with --build-arg{copy}")
        };
        let by_wrapper = |kind: &Kind| self.message.starts_with(&format!("`{} ", kind.wrapper()));
        let installed = [Kind::Maven, Kind::Gradle].into_iter().find(by_wrapper);
        let installed = installed
            .filter(|kind| self.compile_errors.is_empty() && which::which(kind.program()).is_ok())
            .map(|kind| format!(". If the wrapper is stale, --no-wrapper uses the installed {kind:?}"));
        self.message = format!("{}\n{remedy}{}", self.message, installed.unwrap_or_default());
        self
    }
}

fn blames_the_jdk(error: &str) -> bool {
    const SIGNS: [&str; 6] = [
        "Unsupported class file major version",
        "UnsupportedClassVersionError",
        "invalid target release",
        "invalid source release",
        "error: release version",
        "Source option",
    ];
    SIGNS.iter().any(|sign| error.contains(sign))
}

/// As javac, kotlinc and groovyc write them, alone or through Maven or Gradle. Each line of a file counts once.
fn compile_errors(log: &str) -> Vec<CompileError> {
    const ERROR: &str = r"(?m)^\s*(?:\[ERROR\] |e: )?(?:file://)?(/[^:\n]+\.(?:java|kt|groovy)): ?[\[(]?(\d+)[,: \d]*[\])]?:? *(?:error: )?(.*)";
    let mut errors = Vec::<CompileError>::new();
    for found in Regex::new(ERROR).iter().flat_map(|pattern| pattern.captures_iter(log)) {
        let (_, [file, line, message]) = found.extract();
        let error =
            CompileError { file: file.into(), line: line.parse().unwrap_or(1), message: message.to_owned() };
        let is_known = errors.iter().any(|other| (&other.file, other.line) == (&error.file, error.line));
        if !is_known && !message.starts_with("warning:") {
            errors.push(error);
        }
    }
    errors
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_compiler_s_errors_are_read_once_and_its_warnings_never() {
        let log = "[WARNING] /p/W.java:[1,1] deprecated\n[ERROR] /p/my app/A.java:[12,5] cannot find symbol\n\
                   [ERROR] /p/my app/A.java:[12,5] cannot find symbol\n  /p/B.java:3: error: ';' expected\n\
                   /p/B.java:9: warning: unchecked\ne: file:///p/C.kt:4:17 Unresolved reference\n\
                   [ERROR] /p/D.kt: (5, 2) Type mismatch\n/p/E.groovy: 6: Unexpected input";
        let shown = |it: CompileError| format!("{}:{} {}", it.file.display(), it.line, it.message);
        assert_eq!(
            Vec::from_iter(compile_errors(log).into_iter().map(shown)),
            [
                "/p/my app/A.java:12 cannot find symbol",
                "/p/B.java:3 ';' expected",
                "/p/C.kt:4 Unresolved reference",
                "/p/D.kt:5 Type mismatch",
                "/p/E.groovy:6 Unexpected input"
            ]
        );
    }
}
