//! The program under test, as generators and their tests need it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use anyhow::{Context, Result};

use crate::collect::jvm::agent::{AgentServer, Rewrite, Welcome};
use crate::collect::jvm::connection::Jvm;
use crate::collect::jvm::toolchain::{Toolchain, quick_start};
use crate::collect::os::files::{distinct, empty_folder};
use crate::collect::os::locks::lock;
use crate::collect::program::overlays::Overlays;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::project::launch::Launch;
use crate::collect::project::{Build, Builder};
use crate::collect::questions::by_build::{Host, Visit};
use crate::collect::record::LONGEST_RUN;
use crate::collect::suite::hooks;
use crate::collect::suite::order::{Before, Order, Way};
use crate::collect::suite::results::{Launches, Place};
use crate::collect::suite::runs::class_of;
use crate::collect::suite::turns::{TURNS, Turn};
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
    /// The one whose settings hold for generated tests.
    first: Launch,
    /// By suite: how to start a JVM for its failing tests.
    launches: BTreeMap<String, (Launch, Toolchain)>,
    recorded: Launches,
    /// Set once the suite has ended. `recorded` may be from before that.
    whole: OnceLock<Launches>,
    /// `None` without a build tool.
    host: Option<Arc<Host>>,
    /// A build takes long, so once it has not helped, it is not tried for other tests.
    pub has_build_failed: AtomicBool,
    /// By test.
    ways: Mutex<BTreeMap<String, Way>>,
    scratch: PathBuf,
    folders_made: AtomicUsize,
}

/// What to change in a JVM that is otherwise started as the build started it.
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

impl TestJvm {
    fn boot_flags(&self) -> Vec<String> {
        self.boot_class_path.iter().map(|entry| format!("-Xbootclasspath/a:{}", entry.display())).collect()
    }
}

impl Subject {
    /// The settings of the first suite with a failing test hold for generated tests.
    pub fn new(
        builder: &Builder,
        build: &Build,
        recorded: &Launches,
        probed: Arc<ProbedProgram>,
        overlays: &Overlays,
        fingerprint: String,
    ) -> Result<Self> {
        let scratch = builder.folder.join("scratch");
        empty_folder(&scratch)?;
        let is_needed =
            |label| recorded.tests.is_empty() || recorded.tests.values().any(|(suite, _)| suite == label);
        let mut launches = BTreeMap::new();
        for (label, launch) in recorded.by_suite.iter().filter(|(label, _)| is_needed(*label)) {
            launches.insert(label.clone(), build.without_the_build(builder, launch)?);
        }
        let (first, toolchain) = launches.values().next().cloned().context("no JVM has run a test")?;
        let mut class_path = distinct(launches.values().flat_map(|(launch, _)| launch.flat_class_path()));
        class_path.push(toolchain.helper("standins", &[])?);
        Ok(Self {
            probed_class_path: overlays.class_path(&class_path),
            class_path,
            program_roots: probed.roots.clone(),
            test_roots: launches.values().flat_map(|(launch, _)| launch.suite.test_roots.clone()).collect(),
            fingerprint,
            toolchain,
            probed,
            jvm_args: first.flat_jvm_args(),
            first,
            launches,
            recorded: recorded.clone(),
            whole: OnceLock::new(),
            host: Host::of(builder, build).map(Arc::new),
            has_build_failed: AtomicBool::new(false),
            ways: Mutex::default(),
            scratch,
            folders_made: AtomicUsize::new(0),
        })
    }

    pub fn uses_preview(&self) -> bool {
        self.jvm_args.iter().any(|arg| arg == "--enable-preview")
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

    /// A test must have this while it runs, in any JVM.
    pub fn turn(&self) -> Result<Turn<'static>> {
        TURNS.for_rerun(&|| self.toolchain.children.check())
    }

    /// From now on, passing tests can be run too.
    pub fn take_whole_suite(&self, launches: &Launches) {
        self.whole.get_or_init(|| launches.clone());
    }

    pub fn has_suite_ended(&self) -> bool {
        self.whole.get().is_some()
    }

    pub fn has_build(&self) -> bool {
        self.host.is_some()
    }

    /// With the label of its suite.
    fn place(&self, test: &str) -> Option<(&String, &Order, Place)> {
        [&self.recorded].into_iter().chain(self.whole.get()).find_map(|all| {
            let (place, suite) = (*all.places.get(test)?, all.tests.get(test).map(|it| &it.0));
            Some((suite.or(all.passing.get(test))?, all.orders.get(place.order)?, place))
        })
    }

    /// What can run before a failing test, least first, each with how many tests that is.
    pub fn ways_to_run(&self, test: &str) -> Vec<(Before, usize)> {
        self.place(test).map(|(_, order, place)| order.ways(place.step, class_of(test))).unwrap_or_default()
    }

    /// For the test's JVMs from now on.
    pub fn set_way(&self, test: &str, way: Way) {
        lock(&self.ways).insert(test.to_owned(), way);
    }

    pub fn way(&self, test: &str) -> Way {
        lock(&self.ways).get(test).copied().unwrap_or_default()
    }

    /// A JVM like the one that ran `test`.
    pub fn test_jvm(&self, test: &str, start: TestJvm) -> Result<Jvm> {
        let own = self
            .place(test)
            .and_then(|(suite, order, place)| Some((self.launches.get(suite)?, order, place)));
        let ((launch, toolchain), order, place) =
            own.with_context(|| format!("{test} has not run in a suite with a failing test"))?;
        let welcome = Welcome { late_properties: launch.late_properties.clone(), ..self.probed.welcome() };
        let (boot_flags, probed, rewrite) = (start.boot_flags(), self.probed.clone(), start.rewrite);
        let rewrite = Arc::new(move |name: &str, bytes: &[u8]| {
            let so_far = rewrite(name, bytes);
            hooks::reserving(&probed, name, so_far.as_deref().unwrap_or(bytes)).or(so_far)
        });
        let server = AgentServer::rewriting(order.tell(welcome, place.step, self.way(test).before), rewrite)?;
        let last_flags = [launch.room_for_probes(place.ran_out_of), start.flags].concat();
        let mut flags = [&server.jvm_flags(toolchain, "")?[..], &boot_flags].concat();
        let is_brief =
            place.is_brief && place.ran_out_of.is_none() && self.way(test).before == Before::Nothing;
        flags.extend(is_brief.then(|| "-XX:TieredStopAtLevel=1".to_owned()));
        let launch = Launch {
            class_path: [launch.class_path.clone(), start.extra_class_path].concat(),
            ..launch.clone()
        };
        let mut command = launch.command(toolchain, &flags, &last_flags)?;
        command.arg(start.main_class);
        Ok(toolchain.start(command, start.log)?.served_by(server))
    }

    /// As [`Self::test_jvm`], but the build is to start the JVM.
    pub fn visit(&self, test: &str, start: TestJvm) -> Result<Visit> {
        let (host, (suite, order, place)) =
            self.host.clone().zip(self.place(test)).with_context(|| format!("no build has run {test}"))?;
        let all = self.whole.get().unwrap_or(&self.recorded);
        let root = order.root(place.step).filter(|root| self.probed.class(&root.replace('.', "/")).is_some());
        let flags = [start.boot_flags(), start.flags].concat();
        Ok(Visit {
            host,
            class: root.unwrap_or(class_of(test)).to_owned(),
            other_suites: all.by_suite.keys().filter(|label| *label != suite).cloned().collect(),
            is_other: all.other_classes.contains(class_of(test)),
            welcome: Welcome { timeout: 2 * LONGEST_RUN, ..self.probed.welcome() },
            rewrite: start.rewrite,
            main_class: start.main_class,
            flags,
            folder: self.scratch_folder("visit")?,
        })
    }

    /// A JVM for code that is called with odd arguments: the build's flags, but a scratch folder.
    pub fn scratch_jvm(&self, log: &str, main_class: &str, class_path: &[PathBuf]) -> Result<Jvm> {
        let (core, folder) = (self.toolchain.core()?, self.scratch_folder(log)?);
        let mut flags = quick_start();
        if !self.jvm_args.iter().any(|arg| arg.starts_with("-Xm")) {
            flags.push("-Xmx1g".to_owned());
        }
        flags.extend(
            [self.jvm_args.clone(), self.probed.jvm_flags(&core), Self::scratch_flags(&folder)].concat(),
        );
        let class_path =
            distinct(class_path.iter().cloned().chain([core]).chain(self.toolchain.jdk.compiler_jar()));
        let mut command = self.toolchain.java(&flags, &class_path)?;
        self.first.set_environment(command.arg(main_class).current_dir(folder));
        self.toolchain.start(command, log)
    }
}
