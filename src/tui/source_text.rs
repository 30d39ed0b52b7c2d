//! Source text for the screen. It shows at once; its colours and Javadoc follow from another thread.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use tokio::sync::Notify;

use super::syntax::{Tokenizer, Tokens};
use crate::case::Case;
use crate::case::documentation::Documentation;
use crate::java::{Declaration, SourceFile};
use crate::printable::printable_lines;
use crate::spectrum::{Method, MethodId};

const FILES_KEPT: usize = 16;
const LINES_PER_REDRAW: usize = 200;

#[derive(Debug)]
pub struct SourceText {
    pub path: Option<PathBuf>,
    /// Safe to print.
    pub lines: Vec<String>,
    tokens: Vec<OnceLock<Tokens>>,
    outline: OnceLock<SourceFile>,
}

impl SourceText {
    pub fn tokens(&self, index: usize) -> Option<&Tokens> {
        self.tokens.get(index)?.get()
    }

    pub fn declaration(&self, method: &Method) -> Option<Declaration> {
        self.declaration_at(&method.name, &method.lines)
    }

    pub fn declaration_at(&self, name: &str, lines: &[u32]) -> Option<Declaration> {
        // A constructor's lines include those of field initialisers, which lie outside it.
        let outline = self.outline.get()?;
        lines.iter().find_map(|&line| outline.method_at(line, name))
    }
}

/// Makes source texts, and keeps those of the program's files that were last used.
#[derive(Default)]
pub struct SourceTexts {
    /// By [`Method::file`], most recent last. `None` where the file cannot be had.
    files: Vec<(String, Option<Arc<SourceText>>)>,
    work: Arc<Work>,
}

#[derive(Default)]
struct Work {
    running: AtomicUsize,
    progressed: Notify,
}

impl SourceTexts {
    pub fn of_test(&self, source: &str) -> Arc<SourceText> {
        self.start(source.to_owned(), None)
    }

    pub fn of_method(&mut self, case: &Case, method: &Method) -> Option<Arc<SourceText>> {
        let entry = match self.files.iter().position(|(file, _)| *file == method.file) {
            Some(kept) => self.files.remove(kept),
            None => {
                let read = |path: PathBuf| Some(self.start(case.code_page.read(&path).ok()?, Some(path)));
                (method.file.clone(), case.source_path(method).and_then(read))
            }
        };
        let source = entry.1.clone();
        self.files.push(entry);
        self.files.drain(..self.files.len().saturating_sub(FILES_KEPT));
        source
    }

    /// After an edit.
    pub fn forget(&mut self) {
        self.files.clear();
    }

    pub fn is_working(&self) -> bool {
        self.work.running.load(Ordering::Acquire) > 0
    }

    /// Completes when there is more to show.
    pub async fn progressed(&self) {
        self.work.progressed.notified().await;
    }

    pub async fn completed(&self) {
        while self.is_working() {
            self.progressed().await;
        }
    }

    fn start(&self, text: String, path: Option<PathBuf>) -> Arc<SourceText> {
        let lines: Vec<String> = printable_lines(&text).split('\n').map(str::to_owned).collect();
        let tokens = lines.iter().map(|_| OnceLock::new()).collect();
        let source = Arc::new(SourceText { path, lines, tokens, outline: OnceLock::new() });

        let shared = source.clone();
        self.in_background(move |progressed| complete(&shared, &text, progressed));
        source
    }

    /// It fills once the method's file, and those of its supertypes, have been read.
    pub fn documentation(&self, case: &Arc<Case>, method: MethodId) -> Arc<OnceLock<Documentation>> {
        let documentation = Arc::new(OnceLock::new());
        let (shared, case) = (Arc::clone(&documentation), Arc::clone(case));
        self.in_background(move |_| {
            if let Some(found) = case.documentation(case.spectrum.program.method(method)) {
                shared.get_or_init(|| found);
            }
        });
        documentation
    }

    pub fn in_background(&self, job: impl FnOnce(&Notify) + Send + 'static) {
        let work = self.work.clone();
        work.running.fetch_add(1, Ordering::AcqRel);
        let spawned = std::thread::Builder::new().spawn(move || {
            job(&work.progressed);
            work.running.fetch_sub(1, Ordering::AcqRel);
            work.progressed.notify_one();
        });
        if spawned.is_err() {
            self.work.running.fetch_sub(1, Ordering::AcqRel);
        }
    }
}

fn complete(source: &Arc<SourceText>, text: &str, progressed: &Notify) {
    let extension = source.path.as_deref().map_or(Some("java".as_ref()), Path::extension);
    let extension = extension.unwrap_or_default().to_string_lossy().to_lowercase();
    if source.path.is_some() && extension == "java" {
        source.outline.get_or_init(|| SourceFile::parse(text));
        progressed.notify_one();
    }
    let Some(mut tokenizer) = Tokenizer::for_extension(&extension) else { return };
    for (index, (line, slot)) in source.lines.iter().zip(&source.tokens).enumerate() {
        let nobody_wants_it = Arc::strong_count(source) == 1;
        if nobody_wants_it {
            return;
        }
        if let Some(tokens) = tokenizer.line(line) {
            slot.get_or_init(|| tokens);
        }
        if (index + 1) % LINES_PER_REDRAW == 0 {
            progressed.notify_one();
        }
    }
}
