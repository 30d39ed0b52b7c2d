//! Finds the numbers that the spectrum gives a class file's methods and lines.
//!
//! It goes by their names, as another agent may have added or moved methods since the program was read.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::inlining::SourceLine;
use super::{ClassFile, MethodInfo};
use crate::spectrum::{LineId, MethodId, Program};

#[derive(Default)]
pub struct Numbering {
    program: Arc<Program>,
    /// By the class's name, with dots.
    methods: FxHashMap<String, Vec<MethodId>>,
    /// The lines of Kotlin files, by file and line number. Any may have been inlined elsewhere.
    kotlin_lines: FxHashMap<String, FxHashMap<u32, LineId>>,
}

pub struct Numbered<'a> {
    pub info: &'a MethodInfo<'a>,
    /// `None` where it is not one of the program's methods: it is a test's, or has no lines.
    pub id: Option<MethodId>,
    /// Instructions, ascending, and the lines that start at them. An inlined line is another method's.
    pub line_starts: Vec<(usize, LineId)>,
}

impl Numbering {
    pub fn new(program: Arc<Program>) -> Self {
        let mut methods: FxHashMap<String, Vec<MethodId>> = FxHashMap::default();
        let mut kotlin = Vec::new();
        for (id, method) in program.methods().iter().enumerate() {
            methods.entry(method.class.clone()).or_default().push(id);
            kotlin.extend(method.file.ends_with(".kt").then_some((id, method)));
        }
        // A function shares its lines with what the compiler derives from it, such as `sum$default`.
        kotlin.sort_by_key(|(_, method)| (method.name.contains('$'), method.class.matches('$').count()));
        let mut kotlin_lines: FxHashMap<String, FxHashMap<u32, LineId>> = FxHashMap::default();
        for (id, method) in kotlin {
            let lines = kotlin_lines.entry(method.file.clone()).or_default();
            for (&number, line) in method.lines.iter().zip(program.lines_of(id)) {
                lines.entry(number).or_insert(line);
            }
        }
        Self { program, methods, kotlin_lines }
    }

    pub(in crate::collect::bytecode) fn of<'a>(&self, class: &'a ClassFile<'a>) -> Vec<Numbered<'a>> {
        let ids = self.methods.get(&class.name.replace('/', ".")).into_iter().flatten();
        let named = ids.map(|&id| (self.program.method(id), id));
        let ids: FxHashMap<_, _> =
            named.map(|(method, id)| ((&*method.name, &*method.descriptor), id)).collect();
        let number = |info: &'a MethodInfo<'a>| {
            let id = ids.get(&(&*info.name, &*info.descriptor)).copied();
            let starts =
                info.line_starts.iter().filter_map(|(index, line)| Some((*index, self.line(id, line)?)));
            Numbered { info, id, line_starts: starts.collect() }
        };
        class.methods.iter().map(number).collect()
    }

    fn line(&self, method: Option<MethodId>, line: &SourceLine) -> Option<LineId> {
        match line {
            SourceLine::Own(number) => {
                let place = self.program.method(method?).lines.binary_search(number).ok()?;
                Some(self.program.lines_of(method?).start + place)
            }
            SourceLine::Inlined(inlined) => self.kotlin_lines.get(&inlined.file)?.get(&inlined.line).copied(),
        }
    }
}
