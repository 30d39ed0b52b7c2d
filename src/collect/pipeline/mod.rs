//! The stages of a collection, in order.
//!
//! A `round` prepares the project, has `measure` run its tests, and starts the `generators`. In `fdg run`, `early`
//! gives them a provisional case meanwhile, and an edit that still fails starts another round.

mod changes;
mod compiling;
mod early;
mod generators;
mod head_start;
mod mailbox;
mod measure;
mod round;

use std::path::PathBuf;
use std::sync::{Arc, Once, mpsc};
use std::thread;

use anyhow::{Result, bail};

use crate::case::Case;
use crate::collect::jvm::jdk::Jdk;
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::live::control::Control;
use crate::collect::live::reporter::Reporter;
use crate::collect::live::{Link, RecheckRequest, Request, Update};
use crate::collect::options::{Options, cache_folder, work_folder};
use crate::collect::os::files::create_folder;
use crate::collect::os::locks::{holder, take_turn};
use crate::collect::project::{Builder, advice_unless_java};
use crate::collect::recheck;
use crate::collect::store::Store;
pub use compiling::check_compiles;
use round::Next;

const LOCK: &str = "lock";
/// The one holder of a project that lasts until somebody quits it.
const SCREEN: &str = "`fdg run`";

/// Whether `fdg run` is open on the project. It then does all the collecting.
pub fn is_on_a_screen(options: &Options) -> bool {
    let holder = work_folder(&options.project, &options.plain).ok().and_then(|work| holder(&work.join(LOCK)));
    holder.is_some_and(|holder| holder.starts_with(SCREEN))
}

/// Starts a collection on threads of its own. Dropping the link's `requests` stops it.
pub fn start(options: Options) -> Link {
    start_with(Vec::new(), move |control, reporter| collect(&options, control, reporter))
}

/// Serves these requests on a saved case, and ends. It fails if the project is no longer what was collected.
pub fn resume(options: Options, requests: Vec<Request>) -> Link {
    if is_on_a_screen(&options) {
        let names = requests
            .into_iter()
            .flat_map(|it| if let Request::Record(names) = it { names } else { Vec::new() });
        return start_with(Vec::new(), move |control, reporter| {
            mailbox::ask(&options, names.collect(), control, reporter)
        });
    }
    let options = Options { is_resumed: true, ..options };
    start_with(requests, move |control, reporter| collect(&options, control, reporter))
}

/// Checks an edit against a saved case, which stays as it is, and ends.
pub fn start_recheck(options: Options, case: Arc<Case>, request: RecheckRequest) -> Link {
    start_with(Vec::new(), move |control, reporter| {
        let (jdk, work) = (Jdk::find()?, work_of(&options)?);
        let (store, stage) = (Store::open(&options.out, &work)?, reporter.stage("Building"));
        let (children, logs, outputs) = (control.children.clone(), store.logs.clone(), &store.outputs());
        let toolchain = &Toolchain { jdk, children, cache: cache_folder()?, logs };
        let builder =
            Builder { options: &options, toolchain, reporter, stage: &stage, folder: &work, outputs };
        reporter.send(Update::Rechecked(recheck::run(&builder, &case, &request)));
        Ok(())
    })
}

fn work_of(options: &Options) -> Result<PathBuf> {
    let work = work_folder(&options.project, &options.plain)?;
    create_folder(&work)?;
    // Build tools report paths with their links resolved.
    Ok(work.canonicalize()?)
}

fn start_with(
    first: Vec<Request>,
    work: impl FnOnce(&Control, &Reporter) -> Result<()> + Send + 'static,
) -> Link {
    let (update_sender, updates) = tokio::sync::mpsc::unbounded_channel();
    let (requests, mut request_receiver) = tokio::sync::mpsc::unbounded_channel();
    let control = Arc::new(Control::default());
    first.into_iter().for_each(|request| control.serve(request));
    let served = control.clone();
    thread::spawn(move || {
        while let Some(request) = request_receiver.blocking_recv() {
            served.serve(request);
        }
        served.serve(Request::Stop);
    });
    thread::spawn(move || {
        let reporter = Reporter(update_sender);
        // Whatever fails once its children have been killed is no news.
        if let Err(error) = work(&control, &reporter)
            && control.children.check().is_ok()
        {
            reporter.send(Update::Failed(format!("{error:#}")));
        }
    });
    Link { updates, requests }
}

fn collect(options: &Options, control: &Control, reporter: &Reporter) -> Result<()> {
    if let Some(advice) = advice_unless_java(options) {
        bail!(advice);
    }
    let (jdk, work) = (Jdk::find()?, work_of(options)?);
    let stage = reporter.stage("Building");
    // Two collections of one project would build in the same folder.
    let told = Once::new();
    let waiting = |holder: &str| {
        if options.is_resumed && holder.starts_with(SCREEN) {
            bail!("{holder} has just opened on this project. Ask again, and it will do the recording");
        }
        let text = format!("waiting for {holder}, which is working on this project");
        stage.show(&text);
        // A bar says nothing where there is no terminal.
        if !options.interactive {
            told.call_once(|| reporter.warn(text));
        }
        Ok(())
    };
    let _turn = take_turn(&work.join(LOCK), &control.children, &waiting)?;
    let store = Store::open(&options.out, &work)?;
    if !options.is_resumed {
        store.clear_logs();
    }

    let (children, logs, outputs) = (control.children.clone(), store.logs.clone(), store.outputs());
    let toolchain = &Toolchain { jdk, children, cache: cache_folder()?, logs };
    let builder = Builder { options, toolchain, reporter, stage: &stage, folder: &work, outputs: &outputs };
    thread::scope(|scope| {
        // At first use these take seconds, which the build can hide. A failure shows where they are needed.
        let parts = generators::helpers(options);
        scope.spawn(move || parts.into_iter().for_each(|part| _ = toolchain.helper(part, &[])));
        let (_running, ended) = mpsc::channel();
        if options.interactive {
            scope.spawn(move || mailbox::serve(options, control, &ended));
        }
        let mut failing_now = None;
        while let Next::Round(failing) = round::run(&builder, control, failing_now)? {
            failing_now = Some(failing);
        }
        Ok(())
    })
}
