//! Reports each line as it is entered.

use anyhow::Result;

use super::TAP;
use crate::collect::bytecode::edit::{Editor, Probe};
use crate::collect::bytecode::facts::{MethodInfo, Numbered};

/// The program's lines, by their numbers in the spectrum.
pub struct Lines<'a>(pub &'a Numbered<'a>);

impl Probe for Lines<'_> {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for &(index, line) in &self.0.line_starts {
            editor.on_reaching(index).number(line).call(TAP, "line", "(I)V");
        }
        Ok(())
    }
}

/// A test's lines, by their numbers in its source file.
pub struct TestSteps<'a>(pub &'a MethodInfo<'a>);

impl Probe for TestSteps<'_> {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        for (index, line) in self.0.own_line_starts() {
            editor.on_reaching(index).number(line.try_into()?).call(TAP, "step", "(I)V");
        }
        Ok(())
    }
}
