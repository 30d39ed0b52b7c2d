//! The program as the recorder loads it: with call probes, and perhaps with another version inside.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use anyhow::{Context, Result};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::collect::bytecode::{ClassFile, MethodInfo, secret_constants, with_call_probes, with_test_steps};
use crate::collect::jvm::agent::Rewrite;
use crate::collect::os::locks::lock;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::program::scan::Role;
use crate::collect::questions::subject::{Subject, TestJvm};
use crate::java::short_name;
use crate::run::Signature;
use crate::spectrum::{LineCode, LineId, Method, MethodId, Program};

/// Calls on other objects get probes only where one of these is on the class path, as they slow every call.
const MOCKING_LIBRARIES: [&str; 5] = ["mockito", "easymock", "spock", "jmock", "mockk"];

pub struct Probes {
    /// Holds the classes that only the other version has.
    pub extra_class_path: Vec<PathBuf>,
    probed: Arc<ProbedProgram>,
    has_mocks: bool,
    /// The classes that hold both versions.
    replacements: BTreeMap<String, Vec<u8>>,
    rewritten: Mutex<FxHashMap<String, Option<Vec<u8>>>>,
    warnings: Mutex<BTreeSet<String>>,
    /// By class.
    declared: Mutex<FxHashMap<String, Vec<Declared>>>,
    secret_constants: OnceLock<Vec<String>>,
}

/// A method, as its class file describes it.
#[derive(Clone)]
pub struct Declared {
    pub signature: Signature,
    pub is_private: bool,
}

impl Probes {
    pub fn new(subject: &Subject) -> Self {
        Self::replacing(subject, BTreeMap::new(), Vec::new())
    }

    pub fn replacing(
        subject: &Subject,
        replacements: BTreeMap<String, Vec<u8>>,
        extra_class_path: Vec<PathBuf>,
    ) -> Self {
        let names = subject.class_path.iter().filter_map(|entry| entry.file_name()?.to_str());
        Self {
            declared: Mutex::default(),
            secret_constants: OnceLock::new(),
            extra_class_path,
            probed: Arc::clone(&subject.probed),
            has_mocks: names
                .clone()
                .any(|name| MOCKING_LIBRARIES.iter().any(|library| name.contains(library))),
            replacements,
            rewritten: Mutex::default(),
            warnings: Mutex::default(),
        }
    }

    /// How a recording JVM differs from the build's, but for the helper that it runs.
    pub(super) fn jvm(&self, rewrite: Rewrite) -> TestJvm {
        TestJvm {
            main_class: "fdg.calls.Main",
            boot_class_path: Vec::new(),
            extra_class_path: self.extra_class_path.clone(),
            // Otherwise an exception that is thrown often loses its message, and one call shows two results.
            flags: vec!["-XX:-OmitStackTraceInFastThrow".to_owned()],
            log: "calls",
            rewrite,
        }
    }

    pub fn program(&self) -> &Program {
        &self.probed.program
    }

    /// `Some(true)` for a class of the tests, `Some(false)` for one of the program.
    pub fn is_test_class(&self, dotted: &str) -> Option<bool> {
        self.probed.class(&dotted.replace('.', "/")).map(|class| matches!(class.role, Role::Test))
    }

    /// It works from the class file on disk, whose numbering is known, whatever another agent has made of it.
    pub fn rewrite(&self, name: &str, _loaded: &[u8]) -> Option<Vec<u8>> {
        if let Some(known) = lock(&self.rewritten).get(name) {
            return known.clone();
        }
        let rewritten = self.with_probes(name);
        lock(&self.rewritten).insert(name.to_owned(), rewritten.clone());
        rewritten
    }

    fn with_probes(&self, name: &str) -> Option<Vec<u8>> {
        let known = self.probed.class(name)?;
        let class = ClassFile::parse(self.replacements.get(name).unwrap_or(&known.bytes)).ok()?;
        if known.role == Role::Test {
            return with_test_steps(&class).ok();
        }
        let warn = |warning| _ = lock(&self.warnings).insert(warning);
        let tapped = with_call_probes(&class, &self.probed.numbering, self.has_mocks)
            .map_err(|error| warn(format!("The calls of {name} are not recorded: {error}.")))
            .ok()?;
        for &method in tapped.without_lines.iter().chain(&tapped.untapped) {
            let name = short_name(self.program().method(method));
            warn(format!("{name} is too large for probes, so no question about a call says anything of it."));
        }
        Some(tapped.bytes)
    }

    pub fn take_warnings(&self) -> BTreeSet<String> {
        std::mem::take(&mut lock(&self.warnings))
    }

    pub fn declared(&self, id: MethodId) -> Result<Declared> {
        let method = self.program().methods().get(id).context("the recording JVM sent an unknown method")?;
        let mut declared = lock(&self.declared);
        let read = || {
            let class = self.probed.class(&method.class.replace('.', "/"));
            let class = class.and_then(|known| ClassFile::parse(&known.bytes).ok());
            let describe = |info: &MethodInfo| Declared {
                is_private: info.is_private,
                signature: Signature {
                    class: method.class.clone(),
                    name: info.name.to_string(),
                    descriptor: info.descriptor.to_string(),
                    parameters: info
                        .parameter_names
                        .iter()
                        .map(|it| it.as_deref().unwrap_or_default().to_owned())
                        .collect(),
                },
            };
            class.iter().flat_map(|class| &class.methods).map(describe).collect()
        };
        let is_it = |it: &&Declared| {
            (&it.signature.name, &it.signature.descriptor) == (&method.name, &method.descriptor)
        };
        let found = declared.entry(method.class.clone()).or_insert_with(read).iter().find(is_it).cloned();
        found.with_context(|| format!("the class file lacks {}", short_name(method)))
    }

    /// For every line of these methods. Both are ascending.
    pub fn line_code(&self, methods: &[MethodId]) -> Vec<(LineId, LineCode)> {
        let program = self.program();
        let of_class = |ids: &[MethodId]| {
            let known = self.probed.class(&program.method(*ids.first()?).class.replace('.', "/"))?;
            let (class, mut lines) = (ClassFile::parse(&known.bytes).ok()?, Vec::new());
            for &id in ids {
                let Method { name, descriptor, .. } = program.method(id);
                let info =
                    class.methods.iter().find(|it| it.name == *name && it.descriptor == *descriptor)?;
                let code = class.line_code(info);
                lines.extend(
                    program.lines_of(id).filter_map(|it| Some((it, *code.get(&program.line_number(it))?))),
                );
            }
            Some(lines)
        };
        methods
            .chunk_by(|&a, &b| program.method(a).class == program.method(b).class)
            .filter_map(of_class)
            .flatten()
            .collect()
    }

    /// The compiler copies a constant's text to where it is used, and leaves its name behind.
    pub fn secret_constants(&self) -> &[String] {
        self.secret_constants.get_or_init(|| {
            let classes = self.probed.classes().par_iter();
            let classes =
                classes.filter(|class| memchr::memmem::find(&class.bytes, b"ConstantValue").is_some());
            classes
                .filter_map(|class| ClassFile::parse(&class.bytes).ok())
                .flat_map_iter(|class| secret_constants(&class))
                .collect()
        })
    }
}
