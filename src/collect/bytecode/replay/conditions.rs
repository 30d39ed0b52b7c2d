//! The way that a condition goes, and what it thereby leaves unset.

use std::rc::Rc;

use super::Replay;
use super::frame::Frame;
use super::plan::{Action, Branch, RELATIONS, Variable};
use crate::run::steps::Dependence::Data;
use crate::run::steps::{Kind, SiteId, StepId, Trace, Value, Way};

/// How many of the conditions that passed over a variable are kept: the latest, each of another line of code.
const MOST_PASSED: usize = 4;

/// One way of a condition.
pub struct Taken {
    site: SiteId,
    /// What the other ways could have set.
    passed: Vec<Variable>,
}

impl Replay<'_> {
    pub(super) fn branch(&mut self, frame: &mut Frame, branch: &Branch) {
        let left = frame.operand(0).value;
        let nothing =
            if matches!(left, Value::Null | Value::Object(_)) { Value::Null } else { Value::Integer(0) };
        let right = frame.operands.get(1).map_or(nothing, |operand| operand.value);
        let order = number(left).cmp(&number(right));
        let jumps =
            [order.is_eq(), order.is_ne(), order.is_lt(), order.is_ge(), order.is_gt(), order.is_le()]
                [branch.relation];
        let [left, right] = if branch.follows_compare { frame.compared } else { [left, right] };
        let mut holds = jumps == branch.jumps_if_true;
        let operator = branch.relation ^ usize::from(!branch.jumps_if_true);
        // The source may have had the opposite operator, and with NaN both are false.
        let is_nan = |value| matches!(value, Value::Float(bits) | Value::Double(bits) if f64::from_bits(bits).is_nan());
        if is_nan(left) || is_nan(right) {
            holds = RELATIONS[operator] == "!=";
        }
        let values = [Value::Boolean(holds), left, right];
        let taken = if jumps { branch.target } else { frame.at + 1 };
        self.go(frame, taken, RELATIONS[operator], &values[..if branch.is_boolean { 1 } else { 3 }]);
    }

    pub(super) fn switch(&mut self, frame: &mut Frame, default: usize, cases: &[(i32, usize)]) {
        let key = frame.operand(0).value;
        let case = cases.iter().find(|case| i64::from(case.0) == number(key));
        self.go(frame, case.map_or(default, |case| case.1), "switch", &[key]);
    }

    fn go(&mut self, frame: &mut Frame, taken: usize, operator: &str, values: &[Value]) {
        let plan = Rc::clone(&frame.plan);
        let Taken { site, passed } = self.ways.entry((plan.site + frame.at, taken)).or_insert_with(|| {
            let passed = plan.flow().passed_over(&plan.ops, frame.at, taken);
            let effects = self.classes.effects(passed.ones().map(|index| &plan.ops[index]));
            let field = |variable: &Variable| match variable {
                Variable::Own(field) | Variable::Other(field) => Some(field.name.clone()),
                Variable::Local(_) => None,
            };
            let passed_fields = effects.sets.iter().filter_map(field).collect();
            let stays =
                |index: usize| plan.ops[index].successors(index).iter().all(|&next| passed.contains(next));
            let is_check = !passed.is_clear()
                && passed
                    .ones()
                    .all(|index| stays(index) && !matches!(plan.ops[index].action, Action::Return));
            let way =
                Way { operator: operator.to_owned(), passed_fields, passed_throw: effects.throws, is_check };
            Taken { site: self.out.site(frame, Kind::Condition(way), taken, None), passed: effects.sets }
        });
        self.out.depend(Data, frame.operands.iter().filter_map(|operand| operand.step));
        let step = self.out.step_at(*site, frame, values);
        for variable in passed.iter() {
            let conditions = match variable {
                Variable::Local(slot) => frame.locals.get_mut(*slot).map(|local| &mut local.passed),
                Variable::Own(field) => Some(self.memory.passed(frame.this.value, field)),
                Variable::Other(field) => Some(self.memory.passed(Value::Unknown, field)),
            };
            conditions.into_iter().for_each(|conditions| note_passed(&self.out.trace, conditions, step));
        }
        frame.decide_until(plan.flow().meeting(frame.at), step);
        frame.next = Some(taken);
    }
}

fn note_passed(trace: &Trace, conditions: &mut Vec<StepId>, condition: StepId) {
    let site = |step: StepId| trace.steps[step as usize].site;
    conditions.retain(|&earlier| site(earlier) != site(condition));
    conditions.insert(0, condition);
    conditions.truncate(MOST_PASSED);
}

/// What a branch compares.
fn number(value: Value) -> i64 {
    match value {
        Value::Boolean(is) => is.into(),
        Value::Char(unit) => unit.into(),
        Value::Integer(number) => number,
        Value::Object(object) => i64::from(object) + 1,
        _ => 0,
    }
}
