//! Marks each line as it is entered.

use anyhow::Result;

use super::{PROBE, hit};
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::facts::Numbered;

pub struct Lines<'a>(pub Numbered<'a>);

impl Probe for Lines<'_> {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        self.0.line_starts().for_each(|(index, line)| hit(editor.before(index), line));
        Ok(())
    }
}

/// For a method with no room for `Lines`.
pub struct AllLinesOnEntry<'a>(pub Numbered<'a>);

impl Probe for AllLinesOnEntry<'_> {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        let Numbered { first_line, info, .. } = self.0;
        editor
            .prologue()
            .number(first_line)
            .number(first_line + info.lines.len())
            .call(PROBE, "hitAll", "(II)V");
        editor.align_prologue();
        Ok(())
    }
}
