//! From lines of source to the program's own, which are only those that hold code.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::case::Case;
use crate::spectrum::LineId;

/// One source file of the program.
#[derive(Default)]
pub struct SourceFile {
    /// As its methods name it.
    pub name: String,
    /// By line number. A lambda or a field's value may put several on one.
    lines: BTreeMap<u32, Vec<LineId>>,
}

/// Those that can be found, by their real paths.
pub fn source_files(case: &Case) -> BTreeMap<PathBuf, SourceFile> {
    let program = &case.spectrum.program;
    let mut by_name: BTreeMap<&str, (Option<PathBuf>, SourceFile)> = BTreeMap::new();
    for (id, method) in program.methods().iter().enumerate() {
        let (_, file) = by_name.entry(&method.file).or_insert_with(|| {
            let path = case.source_path(method).and_then(|path| path.canonicalize().ok());
            (path, SourceFile { name: method.file.clone(), ..SourceFile::default() })
        });
        for (&number, line) in method.lines.iter().zip(program.lines_of(id)) {
            file.lines.entry(number).or_default().push(line);
        }
    }
    by_name.into_values().filter_map(|(path, file)| Some((path?, file))).collect()
}

impl SourceFile {
    /// Those of a statement. One without code, such as a signature or an `else`, counts for the next code in its
    /// declaration, or else for the last.
    pub fn lines_for(
        &self,
        statement: &RangeInclusive<u32>,
        declaration: &RangeInclusive<u32>,
    ) -> Vec<LineId> {
        let own = Vec::from_iter(self.lines.range(statement.clone()).flat_map(|(_, lines)| lines).copied());
        if !own.is_empty() {
            return own;
        }
        let around = || self.lines.range(declaration.clone());
        let nearest = around().find(|(number, _)| *number > statement.end()).or_else(|| around().next_back());
        nearest.map(|(_, lines)| lines.clone()).unwrap_or_default()
    }

    /// Those of the last line with code at or before this one, which is where its statement's code is.
    pub fn lines_up_to(&self, number: u32) -> &[LineId] {
        self.lines.range(..=number).next_back().map_or(&[], |(_, lines)| lines)
    }
}
