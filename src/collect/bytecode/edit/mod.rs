//! What a probe is, and the places in a method where it can put code.

pub mod construction;
mod snippet;

use std::ops::Range;

use anyhow::{Context, Result};

use construction::{Stage, stages};
pub use snippet::Snippet;

use super::format::class::{self, Class, Draft, Member};
use super::format::code::Code;
use super::format::frames::Value;
use super::format::instruction::Instruction;
use super::format::layout::{self, Around, CatchAll, Insertions, Point};
use super::format::opcode::{ATHROW, NOP};
use super::format::pool::{Additions, Reference};

/// One kind of probe. Where several put code at one place, it runs in the order that they are listed in.
pub trait Probe {
    fn insert(&self, editor: &mut Editor) -> Result<()>;
}

/// Rewrites the methods of one class.
pub struct Rewriter<'a> {
    class: &'a Class<'a>,
    draft: Draft<'a>,
    pub has_changed: bool,
}

impl<'a> Rewriter<'a> {
    pub fn new(class: &'a Class<'a>) -> Self {
        Self { class, draft: class.draft(), has_changed: false }
    }

    /// Puts probes in the class's method at `index`. Where they do not fit, it fails and changes nothing.
    pub fn probe(&mut self, index: usize, probes: &[&dyn Probe]) -> Result<()> {
        let (class, method) = (self.class, &self.class.methods[index]);
        let code = method.code.as_ref().context("it has no code")?;
        let body = self.draft.pool.attempt(|pool| {
            let insertions = Insertions { extra_stack: Snippet::STACK, ..Insertions::default() };
            let mut editor = Editor { class, method, code, pool, insertions, has_changed: false };
            probes.iter().try_for_each(|probe| probe.insert(&mut editor))?;
            editor.has_changed.then(|| layout::write(code, &editor.insertions, editor.pool)).transpose()
        })?;
        if let Some(body) = body {
            class::set(&mut self.draft.methods[index].attributes, "Code", body, &mut self.draft.pool);
            self.has_changed = true;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        self.draft.write()
    }
}

/// One method while probes go in. Instructions keep their indexes, whatever is inserted.
pub struct Editor<'a> {
    pub class: &'a Class<'a>,
    pub method: &'a Member<'a>,
    pub code: &'a Code<'a>,
    pool: &'a mut Additions,
    insertions: Insertions,
    has_changed: bool,
}

impl<'a> Editor<'a> {
    pub fn instructions(&self) -> impl Iterator<Item = (usize, &'a Instruction<'a>)> + use<'a> {
        self.code.instructions.iter().enumerate()
    }

    /// The field or the method that an instruction names.
    pub fn reference(&self, index: usize) -> Result<Reference<'a>> {
        self.code.instructions[index].reference(&self.class.pool)
    }

    /// Runs once on entry.
    pub fn prologue(&mut self) -> Snippet<'_> {
        self.snippet(|insertions| &mut insertions.prologue)
    }

    /// Keeps switches aligned as they were, so that no jump grows where nothing else is inserted.
    pub fn align_prologue(&mut self) {
        let prologue = &mut self.insertions.prologue;
        prologue.resize(prologue.len().next_multiple_of(4), NOP);
    }

    /// Runs first, however the instruction is reached.
    pub fn before(&mut self, index: usize) -> Snippet<'_> {
        self.snippet(|insertions| &mut around(insertions, index).before)
    }

    /// Takes the instruction's place, and must do to the stack what it did.
    pub fn instead(&mut self, index: usize) -> Snippet<'_> {
        self.snippet(|insertions| around(insertions, index).instead.insert(Vec::new()))
    }

    /// Runs when the instruction has completed and goes on to the next.
    pub fn after(&mut self, index: usize) -> Snippet<'_> {
        self.snippet(|insertions| &mut around(insertions, index).after)
    }

    /// Like `before`, for a call that needs nothing from the stack.
    ///
    /// The handler of a `finally` or a `synchronized` covers its own first instructions. A call there that
    /// overflowed the stack would be tried for ever, so it goes just past them.
    pub fn on_reaching(&mut self, index: usize) -> Snippet<'_> {
        match self.end_of_own_handler(index) {
            Some(end) => self.after(end - 1),
            None => self.before(index),
        }
    }

    /// Where the instruction is among those of a handler that covers itself: the end of those, if they run straight.
    pub fn end_of_own_handler(&self, index: usize) -> Option<usize> {
        let is_straight = |step: &Instruction| step.falls_through() && step.targets().is_empty();
        let looping = self.code.handlers.iter().filter(|handler| {
            handler.covers.contains(&handler.start) && (handler.start..handler.covers.end).contains(&index)
        });
        let end = looping.map(|handler| handler.covers.end).max()?;
        self.code.instructions[index..end].iter().all(is_straight).then_some(end)
    }

    /// Runs whenever an exception leaves the method, with that on the stack, where it must stay.
    ///
    /// A constructor takes two handlers, as the verifier tells its code before `super(...)` from that after.
    pub fn on_throwing(&mut self, report: impl Fn(&mut Snippet)) -> Result<()> {
        let (mut unconstructed, mut constructed) = (Vec::new(), Vec::new());
        let mut first = 0;
        for run in stages(self)?.chunk_by(|one, next| one == next && *one != Stage::Delegating) {
            let (start, end) = (Point::Landing(first), Point::Landing(first + run.len()));
            match run[0] {
                Stage::Unconstructed => unconstructed.push(start..end),
                Stage::Constructed => constructed.push(start..end),
                Stage::Delegating => {
                    unconstructed.push(start..Point::Start(first));
                    constructed.push(Point::End(first)..end);
                }
            }
            first += run.len();
        }
        for (covers, locals) in [(unconstructed, vec![Value::UninitialisedThis]), (constructed, Vec::new())] {
            let mut code = self.catch_all(covers, locals);
            report(&mut code);
            code.op(ATHROW);
        }
        Ok(())
    }

    /// Runs when an exception leaves the method from within `covers`. It may use only `locals`, and must rethrow.
    pub fn catch_all(&mut self, covers: Vec<Range<Point>>, locals: Vec<Value>) -> Snippet<'_> {
        self.snippet(|insertions| {
            let last = insertions.catch_alls.len();
            insertions.catch_alls.push(CatchAll { covers, locals, code: Vec::new() });
            &mut insertions.catch_alls[last].code
        })
    }

    fn snippet(&mut self, place: impl FnOnce(&mut Insertions) -> &mut Vec<u8>) -> Snippet<'_> {
        self.has_changed = true;
        Snippet::new(self.pool, place(&mut self.insertions))
    }

    /// Locals beyond the method's own, to set values aside in. They keep nothing from one snippet to the next.
    pub fn spare_locals(&mut self, slots: usize) -> usize {
        self.insertions.extra_locals = self.insertions.extra_locals.max(slots);
        self.code.max_locals
    }
}

fn around(insertions: &mut Insertions, index: usize) -> &mut Around {
    if insertions.around.len() <= index {
        insertions.around.resize_with(index + 1, Around::default);
    }
    &mut insertions.around[index]
}
