//! A branch as the source's condition.

use super::Planner;
use super::expression::Expression;
use crate::collect::bytecode::format::descriptor::Type;
use crate::collect::bytecode::format::instruction::Operand;
use crate::collect::bytecode::format::opcode::*;
use crate::collect::bytecode::probes::steps::logged::{INT, plain};
use crate::collect::bytecode::replay::plan::{Action, Branch, Op, RELATIONS};

impl Planner<'_> {
    pub(super) fn branch(&mut self, op: &mut Op, index: usize, target: usize) {
        let opcode = self.code.instructions[index].opcode;
        let ([left, right], first) = match opcode {
            IFEQ..=IFLE => ([self.take::<1>(op)[0].clone(), Expression::new("0", "I")], IFEQ),
            IF_ICMPEQ..=IF_ICMPLE => (self.take(op), IF_ICMPEQ),
            IF_ACMPEQ | IF_ACMPNE => (self.take(op), IF_ACMPEQ),
            _ => ([self.take::<1>(op)[0].clone(), Expression::new("null", Type::OBJECT.0)], IFNULL),
        };
        let relation = usize::from(opcode - first);
        let is_boolean = first == IFEQ && left.descriptor == "Z" && relation < 2;
        let jumps_if_true = if is_boolean { relation == 1 } else { self.jumps_if_true(index) };
        let operator = RELATIONS[relation ^ usize::from(!jumps_if_true)];
        let shared =
            [&left, &right].into_iter().map(|it| plain(it.kind())).find(|it| matches!(it.0, "C" | "Z"));
        let is_narrow = |it: &Expression| Some(plain(it.kind())) == shared || it.text.parse::<u16>().is_ok();
        let shared = shared.filter(|_| first == IF_ICMPEQ && is_narrow(&left) && is_narrow(&right));
        op.logged.before.iter_mut().for_each(|logged| *logged = shared.unwrap_or(*logged));
        let [one, other] = left
            .compared
            .clone()
            .unwrap_or_else(|| [&left, &right].map(|it| it.as_type(shared.unwrap_or(INT))));
        op.text = if is_boolean { left.text } else { format!("{one} {operator} {other}") };
        let follows_compare = left.compared.is_some();
        op.action = Action::Branch(Branch { target, relation, jumps_if_true, is_boolean, follows_compare });
    }

    /// javac jumps when a condition is false, except at the end of `do` and on the left of `||`.
    fn jumps_if_true(&self, mut index: usize) -> bool {
        let mut is_flipped = false;
        loop {
            let Operand::Jump(target) = self.code.instructions[index].operand else { return is_flipped };
            let lands_after_branch = |last: usize| {
                last > index
                    && matches!(self.code.instructions[last].opcode, IFEQ..=IF_ACMPNE | IFNULL | IFNONNULL)
            };
            if target <= index {
                let ends_loop =
                    self.code.instructions[index + 1..].iter().all(|later| later.targets() != [target]);
                return is_flipped != ends_loop;
            } else if !lands_after_branch(target - 1) {
                return is_flipped;
            }
            (index, is_flipped) = (target - 1, !is_flipped);
        }
    }
}
