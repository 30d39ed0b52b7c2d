//! Calls on entry to a method, through which the agent follows and steers a test framework.

use anyhow::Result;

use crate::collect::bytecode::edit::{Editor, Probe, Rewriter};
use crate::collect::bytecode::facts::ClassFile;
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::layout::Point;
use crate::collect::bytecode::format::opcode::{ACONST_NULL, ATHROW, DUP};

/// Each pair names instance methods of the class, and the method of `fdg.agent.Hooks` that they call first.
pub fn with_hooks(class: &ClassFile, hooks: &[(&str, &str)]) -> Result<Vec<u8>> {
    let mut rewriter = Rewriter::new(&class.parts);
    for method in class.methods.iter().filter(|method| !method.is_static) {
        if let Some((_, hook)) = hooks.iter().find(|(name, _)| *name == method.name) {
            rewriter.probe(method.index, &[&Hook(hook)])?;
        }
    }
    rewriter.finish()
}

/// Every method but the static initialiser first asks `fdg.agent.Guard` whether it may run.
pub fn with_guards(class: &ClassFile) -> Result<Vec<u8>> {
    let mut rewriter = Rewriter::new(&class.parts);
    for method in class.methods.iter().filter(|method| !method.is_initialiser()) {
        // One that is too large to take the call just runs.
        rewriter.probe(method.index, &[&Guard]).ok();
    }
    rewriter.finish()
}

/// Each method tells `fdg.report.Reserve` of what is thrown out of it.
pub fn with_reserve(class: &ClassFile) -> Result<Vec<u8>> {
    let mut rewriter = Rewriter::new(&class.parts);
    for method in class.methods.iter().filter(|method| !method.name.starts_with('<')) {
        rewriter.probe(method.index, &[&Reserve]).ok();
    }
    rewriter.finish()
}

struct Reserve;

impl Probe for Reserve {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        const RESERVE: &str = "fdg/report/Reserve";
        editor.prologue().call(RESERVE, "link", "()V");
        editor.align_prologue();
        let whole = Point::Landing(0)..Point::Landing(editor.code.instructions.len());
        let mut handler = editor.catch_all(vec![whole], Vec::new());
        handler.op(DUP).call(RESERVE, "passes", "(Ljava/lang/Throwable;)V").op(ATHROW);
        Ok(())
    }
}

struct Hook<'a>(&'a str);

impl Probe for Hook<'_> {
    /// Passes the receiver and the first two arguments, with null for any that is missing or no object.
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        let parameters = Type::of_parameters(&editor.method.descriptor)?;
        let objects = parameters.iter().take_while(|parameter| parameter.0.starts_with(['L', '['])).count();
        let mut code = editor.prologue();
        for slot in 0..3 {
            if slot <= objects {
                code.load(Type::OBJECT, slot)
            } else {
                code.op(ACONST_NULL)
            };
        }
        code.call("fdg/agent/Hooks", self.0, "(Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;)V");
        Ok(())
    }
}

struct Guard;

impl Probe for Guard {
    fn insert(&self, editor: &mut Editor) -> Result<()> {
        editor.prologue().call("fdg/agent/Guard", "check", "()V");
        editor.align_prologue();
        Ok(())
    }
}
