//! How a JVM that ran tests was started, so that fdg can start another like it without the build.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{Suite, exchange};
use crate::collect::jvm::agent::Received;
use crate::collect::jvm::connection::fields;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::os::files::{create_folder, distinct, files_beneath, has_extension, text};
use crate::collect::suite::likeness::Limit;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Launch {
    pub suite: Suite,
    pub java_home: PathBuf,
    /// The working directory.
    pub folder: PathBuf,
    /// With the module path, where there is one.
    pub jvm_args: Vec<String>,
    pub class_path: Vec<PathBuf>,
    /// Only what differs from fdg's own.
    pub environment: Vec<(String, String)>,
    /// The variables of fdg's own that it lacks.
    #[serde(default)]
    pub removed_variables: Vec<String>,
    /// What the build asked of the framework, as `fdg.launch.Request` words it.
    #[serde(default)]
    pub request: String,
    /// The properties that the build set once the JVM was running.
    pub late_properties: Vec<(String, String)>,
    pub frameworks: Frameworks,
}

/// Which of the frameworks on its class path run the tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Frameworks {
    #[default]
    All,
    /// The JUnit Platform alone.
    Platform,
    /// JUnit 3 and 4, and TestNG.
    Legacy,
}

impl Launch {
    /// Takes the agent's message. What served only fdg or the build tool is left out.
    pub fn heard(message: &Received, suite: Suite, toolchain: &Toolchain) -> Self {
        let (folder, helpers) = (PathBuf::from(message.text(1)), text(&toolchain.helpers()));
        let is_the_tool_s = |arg: &str| {
            [
                &helpers,
                "/org/apache/maven/surefire/",
                "gradle-worker",
                "=worker.org.gradle.",
                "jacoco",
                "jdwp",
            ]
            .iter()
            .any(|mark| arg.contains(mark))
        };
        let is_agent = |arg: &str| {
            ["-javaagent", "-agentlib", "-Xrun", "-Xboot", "-Djava.sec"].iter().any(|it| arg.starts_with(it))
        };
        let is_tool_jar = |entry: &String| is_the_tool_s(&entry.replace("jacoco", "").replace("jdwp", ""));
        let class_path = message.list(3).into_iter().filter(|entry| !entry.is_empty() && !is_tool_jar(entry));
        let is_new = |(name, value): &(String, String)| {
            name != exchange::VARIABLE && env::var(name).as_ref() != Ok(value)
        };
        let environment = message.pairs(4);
        let own_names = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
        Self {
            removed_variables: own_names
                .filter(|own| environment.iter().all(|(name, _)| name != own))
                .collect(),
            request: String::new(),
            suite,
            java_home: message.text(0).into(),
            jvm_args: message
                .list(2)
                .into_iter()
                .filter(|arg| !(is_agent(arg) && is_the_tool_s(arg)))
                .collect(),
            class_path: distinct(class_path.map(|entry| folder.join(entry))),
            folder,
            environment: environment.into_iter().filter(is_new).collect(),
            late_properties: message.pairs(5),
            frameworks: if message.text(6) == "true" { Frameworks::Platform } else { Frameworks::Legacy },
        }
    }

    /// `java`, up to where the main class goes. An agent in `first_flags` sees each class before the build's do.
    pub fn command(
        &self,
        toolchain: &Toolchain,
        first_flags: &[String],
        last_flags: &[String],
    ) -> Result<Command> {
        let mut command =
            toolchain.java(&[first_flags, &self.jvm_args, last_flags].concat(), &self.class_path)?;
        create_folder(&self.folder)?;
        self.set_environment(command.current_dir(&self.folder));
        Ok(command)
    }

    pub fn set_environment(&self, command: &mut Command) {
        self.removed_variables.iter().for_each(|name| _ = command.env_remove(name));
        command.envs(self.environment.iter().cloned());
    }

    /// Flags that leave room for probes. What the test ran out of stays as it was, or the test might pass.
    pub fn room_for_probes(&self, ran_out_of: Option<Limit>) -> Vec<String> {
        const MB: u64 = 1 << 20;
        let bytes = |size: &str| {
            let shift = size.chars().last().and_then(|unit| "kmg".find(unit.to_ascii_lowercase()));
            let number: u64 = size.trim_end_matches(char::is_alphabetic).parse().ok()?;
            number.checked_mul(1 << shift.map_or(0, |index| 10 * (index + 1)))
        };
        let given = |flag| self.jvm_args.iter().rev().find_map(|arg| bytes(arg.strip_prefix(flag)?));
        // From the largest default of any system to the most that a JVM takes.
        let stack = given("-Xss").unwrap_or(0).clamp(2 * MB, 64 * MB) * 16;
        let flags = [
            (Limit::Stack, Some(format!("-Xss{}m", stack / MB))),
            (Limit::Memory, given("-Xmx").map(|heap| format!("-Xmx{}m", heap / MB + 512))),
            (Limit::Time, Some("-Djunit.jupiter.execution.timeout.mode=disabled".to_owned())),
        ];
        flags
            .into_iter()
            .filter(|(limit, _)| ran_out_of != Some(*limit))
            .filter_map(|(_, flag)| flag)
            .collect()
    }

    /// For code that knows no modules: the tests, the program as folders, and then all else that the JVM could load.
    pub fn flat_class_path(&self) -> Vec<PathBuf> {
        let module_paths = self.jvm_args.iter().filter_map(|arg| arg.strip_prefix("--module-path="));
        let modules = module_paths.flat_map(env::split_paths).flat_map(|entry| {
            let is_module = entry.is_file() || entry.join("module-info.class").exists();
            let jars = files_beneath(&entry).filter(|file| has_extension(file, "jar"));
            if is_module { vec![entry] } else { jars.collect() }
        });
        let patches =
            self.jvm_args.iter().filter_map(|arg| arg.strip_prefix("--patch-module=")?.split_once('='));
        let patches = patches.flat_map(|(_, path)| env::split_paths(path));
        let mut entries = distinct(patches.chain(modules).chain(self.class_path.clone()));
        let roots = self.suite.test_roots.iter().chain(&self.suite.program_roots);
        let missing: Vec<_> = roots.filter(|root| !entries.contains(root)).cloned().collect();
        let first_jar = entries.iter().position(|entry| entry.is_file()).unwrap_or(entries.len());
        entries.splice(first_jar..first_jar, missing);
        entries
    }

    /// The flags and properties that also hold for such code, in another folder and with fdg's own choice of tuning.
    pub fn flat_jvm_args(&self) -> Vec<String> {
        let is_of_the_jdk = |module: &str| module.starts_with("java.") || module.starts_with("jdk.");
        let holds = |arg: &&String| match arg.split_once('=') {
            Some(("--add-opens" | "--add-exports" | "--add-modules", modules)) => is_of_the_jdk(modules),
            Some(("--module-path" | "--patch-module" | "--add-reads" | "--limit-modules", _)) => false,
            _ => !["-javaagent", "-agent", "-XX:"].iter().any(|start| arg.starts_with(start)),
        };
        // Read at the JVM's start, these had no effect when the build set them later.
        let is_too_late = |name: &str| {
            [
                "java.class.path",
                "java.library.path",
                "file.encoding",
                "user.dir",
                "user.language",
                "user.country",
            ]
            .contains(&name)
        };
        let late = self
            .late_properties
            .iter()
            .filter(|(name, _)| !is_too_late(name) && !name.starts_with("surefire."));
        let late = late.map(|(name, value)| format!("-D{name}={value}"));
        // The JUnit Platform takes its configuration parameters from properties too.
        let parts = self.request.lines().map(fields);
        let parameters =
            parts.filter(|part| part[0] == "parameter").map(|part| format!("-D{}", part[1..].concat()));
        self.jvm_args.iter().filter(holds).cloned().chain(late).chain(parameters).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probes_get_more_of_all_but_what_the_test_ran_out_of() {
        let launch = Launch { jvm_args: vec!["-Xss8M".into(), "-Xmx1g".into()], ..Launch::default() };
        assert_eq!(launch.room_for_probes(Some(Limit::Time)), ["-Xss128m", "-Xmx1536m"]);
        assert_eq!(launch.room_for_probes(Some(Limit::Stack))[0], "-Xmx1536m");
        assert_eq!(Launch::default().room_for_probes(Some(Limit::Time)), ["-Xss32m"]);
    }

    #[test]
    fn a_modular_launch_is_flattened() {
        let folder = tempfile::tempdir().unwrap();
        let [module, jar] = ["classes", "lib.jar"].map(|name| folder.path().join(name));
        for file in [&module.join("module-info.class"), &jar] {
            crate::collect::os::files::write_file(file, "").unwrap();
        }
        let module_path = format!("--module-path={}:{}", module.display(), jar.display());
        let args = [
            &module_path,
            "--patch-module=m=/tests",
            "--add-opens=m/p=ALL-UNNAMED",
            "--add-modules=jdk.x",
            "-ea",
        ];
        let launch = Launch {
            suite: Suite {
                program_roots: vec![module.clone(), "/sibling".into()],
                test_roots: vec!["/tests".into()],
            },
            jvm_args: args.map(str::to_owned).into(),
            class_path: vec!["/junit.jar".into()],
            late_properties: [("mode", "test"), ("user.language", "de")]
                .map(|(a, b)| (a.into(), b.into()))
                .into(),
            ..Launch::default()
        };
        assert_eq!(
            launch.flat_class_path(),
            ["/tests".into(), module, "/sibling".into(), jar, "/junit.jar".into()]
        );
        assert_eq!(launch.flat_jvm_args(), ["--add-modules=jdk.x", "-ea", "-Dmode=test"]);
    }
}
