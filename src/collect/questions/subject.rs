//! The program under test, as generators and their tests need it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result};

use crate::collect::jvm::agent::{Rewrite, Switchboard};
use crate::collect::jvm::connection::Jvm;
use crate::collect::jvm::toolchain::{QUICK_START, Toolchain};
use crate::collect::os::files::{distinct, empty_folder};
use crate::collect::program::overlays::Overlays;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::program::roots::Root;
use crate::collect::project::{Project, Suite};
use crate::spectrum::Coverage;

pub struct Subject {
    pub toolchain: Toolchain,
    /// The failing tests' class path, and last of all stand-ins for JUnit 4.
    pub class_path: Vec<PathBuf>,
    pub probed_class_path: Vec<PathBuf>,
    pub program_roots: Vec<PathBuf>,
    pub test_roots: Vec<PathBuf>,
    /// Changes when the program or its tests do.
    pub fingerprint: String,
    pub probed: Arc<ProbedProgram>,
    jvm_args: Vec<String>,
    environment: Vec<(String, String)>,
    suites: Vec<Suite>,
    scratch: PathBuf,
    folders_made: AtomicUsize,
}

/// What to change in a JVM that is otherwise started as the build started it.
#[allow(dead_code)]
pub struct TestJvm {
    /// It talks through `fdg.Wire`, and runs tests with `fdg.Frameworks.runOne`.
    pub main_class: &'static str,
    /// Beside fdg's core, which is always there.
    pub boot_class_path: Vec<PathBuf>,
    /// After the build's own.
    pub extra_class_path: Vec<PathBuf>,
    pub flags: Vec<String>,
    pub log: &'static str,
    /// Gets each class of the program and of its tests as it loads, without line probes.
    pub rewrite: Rewrite,
}

impl Subject {
    /// `suites` are those with a failing test. The first one's settings hold for generated tests.
    pub fn new(
        project: &Project,
        suites: &[&Suite],
        toolchain: Toolchain,
        probed: Arc<ProbedProgram>,
        overlays: &Overlays,
        scratch: PathBuf,
    ) -> Result<Self> {
        empty_folder(&scratch)?;
        let mut class_path = distinct(suites.iter().flat_map(|suite| suite.class_path.clone()));
        class_path.push(toolchain.helper("standins", &[])?);
        let Suite { mut jvm_args, environment, .. } =
            suites.first().map(|&suite| suite.clone()).unwrap_or_default();
        // These may name files by the project's folder, or choose another garbage collector than the quick one.
        jvm_args.retain(|arg| !["-javaagent", "-agent", "-XX:"].iter().any(|start| arg.starts_with(start)));
        Ok(Self {
            probed_class_path: overlays.class_path(&class_path),
            class_path,
            program_roots: project.program_roots.clone(),
            test_roots: suites.iter().flat_map(|suite| suite.test_roots.clone()).collect(),
            fingerprint: project.fingerprint(),
            toolchain,
            probed,
            jvm_args,
            environment,
            suites: suites.iter().map(|&suite| suite.clone()).collect(),
            scratch,
            folders_made: AtomicUsize::new(0),
        })
    }

    /// Reads what `Wire.ranges` writes.
    pub fn coverage(&self, ranges: &str) -> Coverage {
        self.probed.coverage(ranges)
    }

    /// The program and its libraries, without its tests or fdg's own classes.
    pub fn program_class_path(&self) -> Vec<PathBuf> {
        let is_test = |entry| self.test_roots.contains(entry) && !self.program_roots.contains(entry);
        let is_ours = |entry: &PathBuf| entry.starts_with(self.toolchain.helpers());
        self.class_path
            .iter()
            .filter(|entry| entry.exists() && !is_test(entry) && !is_ours(entry))
            .cloned()
            .collect()
    }

    /// A new empty folder, which lasts until the next collection.
    pub fn scratch_folder(&self, name: &str) -> Result<PathBuf> {
        let folder =
            self.scratch.join(format!("{name}-{}", self.folders_made.fetch_add(1, Ordering::Relaxed)));
        empty_folder(&folder).map(|()| folder)
    }

    /// Flags that send what code writes to its temporary and home folders into `folder`.
    pub fn scratch_flags(folder: &Path) -> Vec<String> {
        let properties =
            ["java.io.tmpdir", "user.home", "basedir"].map(|name| format!("-D{name}={}", folder.display()));
        properties.into_iter().chain(["-Djava.awt.headless=true".to_owned()]).collect()
    }

    /// A JVM like the one that ran `test`, which is a failing test's name.
    #[allow(dead_code)]
    pub fn test_jvm(&self, test: &str, start: TestJvm) -> Result<Jvm> {
        let file = test.split("::").next().unwrap_or_default().replace('.', "/") + ".class";
        let holds_it = |root: &PathBuf| Root::open(root).is_ok_and(|root| root.contains(&file));
        let own = self.suites.iter().find(|suite| suite.test_roots.iter().any(holds_it));
        let suite = own.or(self.suites.first()).with_context(|| format!("no JVM has run {test}"))?;

        let switchboard = Switchboard::rewriting(self.probed.class_names(), start.rewrite)?;
        let mut flags = switchboard.jvm_flags(&self.toolchain, "")?[1..].to_vec();
        flags.extend(self.probed.jvm_flags(&self.toolchain.core()?));
        flags.extend(
            start.boot_class_path.iter().map(|entry| format!("-Xbootclasspath/a:{}", entry.display())),
        );
        flags.extend([suite.jvm_args.clone(), start.flags].concat());
        let mut command =
            self.toolchain.java(&flags, &[&suite.class_path[..], &start.extra_class_path].concat())?;
        command.arg(start.main_class).current_dir(&suite.folder).envs(suite.environment.iter().cloned());
        Ok(self.toolchain.start(command, start.log)?.served_by(switchboard))
    }

    /// A JVM for code that is called with odd arguments: the build's flags, but a scratch folder.
    pub fn scratch_jvm(&self, log: &str, main_class: &str, class_path: &[PathBuf]) -> Result<Jvm> {
        let (core, folder) = (self.toolchain.core()?, self.scratch_folder(log)?);
        let mut flags: Vec<_> = QUICK_START.map(str::to_owned).into();
        if !self.jvm_args.iter().any(|arg| arg.starts_with("-Xm")) {
            flags.push("-Xmx1g".to_owned());
        }
        flags.extend(
            [self.jvm_args.clone(), self.probed.jvm_flags(&core), Self::scratch_flags(&folder)].concat(),
        );
        let class_path =
            distinct(class_path.iter().cloned().chain([core]).chain(self.toolchain.jdk.compiler_jar()));
        let mut command = self.toolchain.java(&flags, &class_path)?;
        command.arg(main_class).current_dir(folder).envs(self.environment.iter().cloned());
        self.toolchain.start(command, log)
    }
}
