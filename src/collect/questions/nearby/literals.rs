//! The literals that variants may borrow from code: that of similar tests, and that of the suspects.

use rustc_hash::FxHashSet;

use crate::collect::bytecode::{ClassFile, Literal};
use crate::collect::program::probed::ProbedProgram;
use crate::spectrum::Coverage;

/// Each once, as `BorrowedLiterals.borrow` takes them.
pub fn to_borrow(probed: &ProbedProgram, test_classes: &[&str], suspects: &Coverage) -> Vec<String> {
    let parse = |class: &str| ClassFile::parse(&probed.class(&class.replace('.', "/"))?.bytes).ok();
    let mut literals = Vec::new();
    for class in test_classes.iter().filter_map(|class| parse(class)) {
        literals.extend(class.methods.iter().flat_map(|method| class.literals(method)));
    }
    let program = &probed.program;
    let is_run = |id: usize| program.lines_of(id).any(|line| suspects.covers(line));
    let run: Vec<_> =
        (0..program.methods().len()).filter(|&id| is_run(id)).map(|id| program.method(id)).collect();
    for of_one_class in run.chunk_by(|one, next| one.class == next.class) {
        let Some(class) = parse(&of_one_class[0].class) else { continue };
        let methods = class.methods.iter().filter(|method| {
            of_one_class.iter().any(|run| run.name == method.name && run.descriptor == method.descriptor)
        });
        literals.extend(methods.flat_map(|method| class.literals(method)));
    }
    let mut seen = FxHashSet::default();
    literals.into_iter().map(field).filter(|field| seen.insert(field.clone())).collect()
}

fn field(literal: Literal) -> String {
    match literal {
        Literal::Text(text) => format!("S{text}"),
        Literal::Int(number) => format!("I{number}"),
        Literal::Long(number) => format!("J{number}"),
        Literal::Float(number) => format!("F{}", number.to_bits().cast_signed()),
        Literal::Double(number) => format!("D{}", number.to_bits().cast_signed()),
    }
}
