//! The program as the recorder loads it: with call probes, and perhaps with another version inside.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::question::Names;
use crate::collect::bytecode::{ClassFile, with_call_probes, with_test_steps};
use crate::collect::os::locks::lock;
use crate::collect::program::probed::ProbedProgram;
use crate::collect::program::scan::Role;
use crate::collect::questions::subject::Subject;
use crate::java::short_name;
use crate::spectrum::{MethodId, Program};

/// Calls on other objects get probes only where one of these is on the class path, as they slow every call.
const MOCKING_LIBRARIES: [&str; 5] = ["mockito", "easymock", "spock", "jmock", "mockk"];

pub struct Probes {
    pub names: Names,
    /// Holds the classes that only the other version has.
    pub extra_class_path: Vec<PathBuf>,
    probed: Arc<ProbedProgram>,
    has_mocks: bool,
    /// The classes that hold both versions.
    replacements: BTreeMap<String, Vec<u8>>,
    rewritten: Mutex<FxHashMap<String, Option<Vec<u8>>>>,
    warnings: Mutex<BTreeSet<String>>,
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
            names: Names::new(&subject.probed.program),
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

    /// The fields of a `METHOD` message for each.
    pub fn signatures(&self, methods: &[MethodId]) -> Vec<[String; 6]> {
        let program = self.program();
        let mut signatures = Vec::new();
        for ids in methods.chunk_by(|&a, &b| program.method(a).class == program.method(b).class) {
            let known = self.probed.class(&program.method(ids[0]).class.replace('.', "/"));
            let class = known.and_then(|known| ClassFile::parse(&known.bytes).ok());
            for &id in ids {
                let method = program.method(id);
                let mut infos = class.iter().flat_map(|class| &class.methods);
                let info = infos.find(|it| it.name == method.name && it.descriptor == method.descriptor);
                let names = info.iter().flat_map(|info| &info.parameter_names);
                signatures.push([
                    id.to_string(),
                    method.class.clone(),
                    method.name.clone(),
                    method.descriptor.clone(),
                    info.is_some_and(|info| info.is_private).to_string(),
                    Vec::from_iter(names.map(|name| name.as_deref().unwrap_or_default())).join(","),
                ]);
            }
        }
        signatures
    }
}
