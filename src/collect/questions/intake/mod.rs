//! The growing case. Every generator's tests join it here, and each change is saved before it is announced.

mod old_version;
pub mod workshop;

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use anyhow::{Context, Result};

use crate::case::run_store::{Delivery, RunStore};
use crate::case::worded_calls::WordedCalls;
use crate::case::{Case, Script};
use crate::collect::live::Update;
use crate::collect::live::reporter::Reporter;
use crate::collect::os::files::write_file;
use crate::collect::os::locks::lock;
use crate::collect::questions::intake::workshop::{Draft, Dropped, GeneratedFile, Measurement, Workshop};
use crate::collect::questions::subject::Subject;
use crate::collect::store::{SavedFile, Store};
use crate::java::body_fingerprint;
use crate::plural::counted;
use crate::spectrum::{Spectrum, Witness};

pub struct Intake {
    /// Held for a whole delivery, so that batches take turns.
    workshop: Mutex<Workshop>,
    store: Mutex<Store>,
    case: Mutex<Arc<Case>>,
    /// Those of the case's that the generators gave.
    warnings: Mutex<Vec<String>>,
    fixed: Vec<PathBuf>,
    /// The changed files as they were at `--since`, once they have been compiled.
    old_classes: OnceLock<PathBuf>,
    reporter: Reporter,
}

/// What became of some generated tests.
#[derive(Clone, Default)]
pub struct Tally {
    pub kept: usize,
    dropped: BTreeMap<Dropped, usize>,
    without_truth: usize,
}

impl Intake {
    pub fn new(
        case: Arc<Case>,
        store: Store,
        subject: Arc<Subject>,
        fixed: Vec<PathBuf>,
        reporter: Reporter,
    ) -> Self {
        Self {
            workshop: Workshop::new(subject).into(),
            store: store.into(),
            case: case.into(),
            warnings: Mutex::default(),
            fixed,
            old_classes: OnceLock::new(),
            reporter,
        }
    }

    pub fn case(&self) -> Arc<Case> {
        lock(&self.case).clone()
    }

    /// Takes the tests and warnings of a later case of the same program, and keeps the candidates.
    pub fn replace_tests(&self, later: &Case, tests_key: String, candidates_key: String) -> Result<()> {
        let mut store = lock(&self.store);
        let warnings = [&later.warnings[..], &lock(&self.warnings)].concat();
        let mut case = Case { warnings, ..Case::clone(&self.case()) };
        Arc::make_mut(&mut case.spectrum).tests = later.spectrum.tests.clone();
        (store.record.tests_key, store.record.candidates_key) = (tests_key, candidates_key);
        self.announce(&mut store, case)
    }

    pub fn add_warning(&self, text: String) -> Result<()> {
        let mut store = lock(&self.store);
        let mut case = Case::clone(&self.case());
        if case.warnings.contains(&text) {
            return Ok(());
        }
        lock(&self.warnings).push(text.clone());
        case.warnings.push(text);
        self.announce(&mut store, case)
    }

    pub fn withdraw_warnings(&self, words: &str) -> Result<()> {
        let mut store = lock(&self.store);
        let mut case = Case::clone(&self.case());
        let withdrawn = case.warnings.extract_if(.., |warning| warning.contains(words)).count();
        if withdrawn == 0 { Ok(()) } else { self.announce(&mut store, case) }
    }

    pub fn warm_up(&self) -> Result<()> {
        lock(&self.workshop).warm_up()
    }

    pub fn is_done(&self, key: &str) -> bool {
        lock(&self.store).record.done.contains(key)
    }

    pub fn mark_done(&self, keys: impl Iterator<Item = String>) -> Result<()> {
        let mut store = lock(&self.store);
        store.record.done.extend(keys);
        store.save_record()
    }

    pub fn done_beneath(&self, start: &str) -> Vec<String> {
        let store = lock(&self.store);
        store.record.done.iter().filter_map(|key| key.strip_prefix(start)).map(str::to_owned).collect()
    }

    /// Only a case's first calls rewrite its spectrum file. Later ones are appended to its run store.
    pub fn deliver_calls(&self, delivery: Delivery) -> Result<()> {
        let mut store = lock(&self.store);
        let mut case = Case::clone(&self.case());
        let known = case.runs.clone().filter(|_| case.run_store().is_some());
        let is_first = known.is_none();
        let runs = known.map_or_else(|| RunStore::create(&store.runs).map(Arc::new), Ok)?;
        runs.append(&delivery)?;
        case.runs = Some(runs);
        case.add(delivery);
        store.is_behind = true;
        if is_first {
            store.save(&case)?;
        }
        self.tell(case);
        Ok(())
    }

    pub fn worded_calls(&self) -> WordedCalls {
        lock(&self.store).record.worded_calls.clone()
    }

    /// Adds the slices of a run and of its calls.
    pub fn deliver_origins(&self, add: impl FnOnce(&mut Spectrum)) -> Result<()> {
        let mut store = lock(&self.store);
        let mut case = Case::clone(&self.case());
        add(Arc::make_mut(&mut case.spectrum));
        self.announce(&mut store, case)
    }

    /// Adds to what the old version has shown.
    pub fn deliver_witness(&self, add: impl FnOnce(&mut Witness)) -> Result<()> {
        let mut store = lock(&self.store);
        let mut case = Case::clone(&self.case());
        let Some(changes) = &mut Arc::make_mut(&mut case.spectrum).changes else { return Ok(()) };
        add(&mut Arc::make_mut(changes).witness);
        self.announce(&mut store, case)
    }

    /// The generated tests are tried on these, now and as more come.
    pub fn deliver_old_classes(&self, folder: PathBuf) -> Result<()> {
        self.old_classes.get_or_init(|| folder);
        self.try_on_old_classes(&mut lock(&self.workshop))
    }

    fn try_on_old_classes(&self, workshop: &mut Workshop) -> Result<()> {
        let Some(classes) = self.old_classes.get() else { return Ok(()) };
        let tried = old_version::try_tests(workshop, &self.case(), std::slice::from_ref(classes))?;
        if tried.is_empty() { Ok(()) } else { self.deliver_witness(|witness| witness.calls.extend(tried)) }
    }

    /// Measures new files, and saves those of their tests that can be asked about.
    pub fn deliver(
        &self,
        generator: &str,
        seed: u64,
        files: Vec<GeneratedFile>,
        tally: &mut Tally,
    ) -> Result<()> {
        let mut workshop = lock(&self.workshop);
        let (mut drafts, mut saved) = (Vec::<Draft>::new(), Vec::new());
        for GeneratedFile { text, variations } in files {
            let is_taken = |class: &str| {
                lock(&self.store).file_of(class).exists() || drafts.iter().any(|draft| draft.class == class)
            };
            match Draft::parse(text).and_then(|draft| draft.with_free_name(is_taken)) {
                Ok(draft) => {
                    saved.push(SavedFile {
                        class: draft.class.clone(),
                        generator: generator.to_owned(),
                        seed,
                        variations,
                    });
                    drafts.push(draft);
                }
                Err(error) => {
                    self.reporter.warn(format!("a generated file is left out, as it is not Java: {error}"))
                }
            }
        }
        let measured = self.measure(&mut workshop, &mut drafts, tally)?;
        let mut store = lock(&self.store);
        let mut kept = Vec::new();
        for (draft, file) in drafts.iter().zip(saved).filter(|(draft, _)| draft.kept().next().is_some()) {
            let text = draft.pruned();
            write_file(&store.file_of(&file.class), &text)?;
            store.record.files.push(file.clone());
            kept.push((Draft::parse(text).with_context(|| format!("cannot prune {}", file.class))?, file));
        }
        self.publish(&mut store, kept, measured)?;
        drop(store);
        self.try_on_old_classes(&mut workshop)
    }

    /// Measures again the saved files that `is_wanted`, since the program has changed. The files stay whole,
    /// so that undoing an edit brings their tests back. `key` names what the case's candidates then stand for.
    pub fn restore(
        &self,
        is_wanted: impl Fn(&SavedFile) -> bool,
        key: String,
        tally: &mut Tally,
    ) -> Result<()> {
        let mut workshop = lock(&self.workshop);
        let store = lock(&self.store);
        let read = |file: &SavedFile| Draft::parse(fs::read_to_string(store.file_of(&file.class)).ok()?).ok();
        let wanted = store.record.files.iter().filter(|file| is_wanted(file));
        let (mut drafts, saved): (Vec<_>, Vec<_>) =
            wanted.filter_map(|file| Some((read(file)?, file.clone()))).unzip();
        // Calls join the case meanwhile.
        drop(store);
        let measured = self.measure(&mut workshop, &mut drafts, tally)?;
        let mut store = lock(&self.store);
        store.record.candidates_key = key;
        self.publish(&mut store, drafts.into_iter().zip(saved).collect(), measured)?;
        store.save_record()?;
        drop(store);
        self.try_on_old_classes(&mut workshop)
    }

    fn measure(
        &self,
        workshop: &mut Workshop,
        drafts: &mut [Draft],
        tally: &mut Tally,
    ) -> Result<BTreeMap<String, Measurement>> {
        let mut bodies: HashSet<_> =
            self.case().scripts().map(|script| body_fingerprint(&script.test.source)).collect();
        for draft in drafts.iter_mut() {
            draft.drop_where(|test| {
                (!bodies.insert(body_fingerprint(&test.source))).then_some(Dropped::Unwanted)
            });
        }
        let measured = workshop.measure(drafts, &self.fixed)?;
        tally.kept += measured.len();
        drafts.iter().flat_map(Draft::dropped).for_each(|why| *tally.dropped.entry(why).or_default() += 1);
        if !self.fixed.is_empty() {
            tally.without_truth +=
                measured.values().filter(|measurement| measurement.truth.is_none()).count();
        }
        Ok(measured)
    }

    fn publish(
        &self,
        store: &mut Store,
        files: Vec<(Draft, SavedFile)>,
        mut measured: BTreeMap<String, Measurement>,
    ) -> Result<()> {
        if measured.is_empty() {
            return Ok(());
        }
        let mut case = Case::clone(&self.case());
        let spectrum = Arc::make_mut(&mut case.spectrum);
        for (draft, file) in &files {
            for test in draft.kept() {
                let Some(Measurement { coverage, truth }) = measured.remove(&test.name) else { continue };
                let script = Script {
                    test: test.clone(),
                    file: Some(store.file_of(&file.class)),
                    imports: draft.imports.clone(),
                    variation: test
                        .name
                        .split_once("::")
                        .and_then(|(_, method)| file.variations.get(method))
                        .cloned(),
                };
                spectrum.candidates.push(script.candidate(coverage));
                case.questions.push(Some(script.question()));
                case.truth.labels.extend(truth.map(|truth| (test.name.clone(), truth)));
            }
        }
        self.announce(store, case)
    }

    fn announce(&self, store: &mut Store, case: Case) -> Result<()> {
        store.save(&case)?;
        self.tell(case);
        Ok(())
    }

    fn tell(&self, case: Case) {
        let case = Arc::new(case);
        *lock(&self.case) = case.clone();
        self.reporter.send(Update::Case(case));
    }
}

impl Drop for Intake {
    /// A copy of the spectrum file must be enough to rank and to ask.
    fn drop(&mut self) {
        let mut store = lock(&self.store);
        if let Some(Err(error)) = store.is_behind.then(|| store.save(&self.case())) {
            self.reporter.warn(format!("the latest calls are only in {}: {error:#}", store.runs.display()));
        }
    }
}

impl Tally {
    pub fn is_empty(&self) -> bool {
        self.kept == 0 && self.dropped.is_empty()
    }

    pub fn summary(&self) -> String {
        let mut summary = counted(self.kept, "candidate");
        if self.without_truth > 0 {
            summary += &format!(
                ", {} without a truth as the fixed version lacks what they call",
                self.without_truth
            );
        }
        let reasons: Vec<_> =
            self.dropped.iter().map(|(why, count)| format!("{count} {}", why.reason())).collect();
        if !reasons.is_empty() {
            summary += &format!("; dropped: {}", reasons.join(", "));
        }
        summary
    }
}
