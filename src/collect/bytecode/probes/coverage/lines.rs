//! Marks each line as it is entered.

use std::collections::BTreeSet;

use anyhow::Result;

use super::{PROBE, hit};
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::facts::Numbered;

pub struct Lines<'a>(pub &'a Numbered<'a>);

impl Probe for Lines<'_> {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        self.0.line_starts.iter().for_each(|&(index, line)| hit(editor.before(index), line));
        Ok(())
    }
}

/// For a method with no room for `Lines`.
pub struct AllLinesOnEntry<'a>(pub &'a Numbered<'a>);

impl Probe for AllLinesOnEntry<'_> {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        let lines = Vec::from_iter(self.0.line_starts.iter().map(|&(_, line)| line).collect::<BTreeSet<_>>());
        for run in lines.chunk_by(|line, next| line + 1 == *next) {
            editor.prologue().number(run[0]).number(run[0] + run.len()).call(PROBE, "hitAll", "(II)V");
        }
        editor.align_prologue();
        Ok(())
    }
}
