//! What a test has done so far, a step for each statement.

use super::expr::{Expr, Kind, StepId};
use crate::java::Call;
use crate::java::constant::Constant;
use crate::java::names::{is_primitive, unboxed};

/// How many steps back a claim looks. It keeps the work linear in the length of the test.
pub const REACH: usize = 64;

/// Longer literals stay behind their variable's name.
const LONGEST_CONSTANT: usize = 200;

/// Longer arrays are not written out element by element.
const LONGEST_ARRAY: i64 = 12;

#[derive(Clone, Debug, Default)]
pub struct Step {
    /// The variable that holds its value, if any, and that variable's type.
    pub name: String,
    pub declared: String,
    /// `None` for a statement that is beyond us, and so may have changed anything.
    pub value: Option<Expr>,
    pub threw: bool,
    /// Its variable now holds something else, so its name would mislead.
    pub superseded: bool,
}

impl Step {
    pub fn of(value: Option<Expr>) -> Self {
        Self { value, ..Self::default() }
    }

    /// Its value, where that can stand for the variable anywhere.
    pub fn fixed(&self) -> Option<&Expr> {
        self.value.as_ref().filter(|value| value.is_fixed() && value.span.len() <= LONGEST_CONSTANT)
    }

    /// Making a mock, or telling it what to answer. Claims leave these to the mock's name.
    pub fn is_mocking(&self) -> bool {
        let mocks = |part: &Expr| match &part.kind {
            Kind::Function(name) => ["mock", "doReturn", "doThrow", "when"].contains(&name.as_str()),
            _ => false,
        };
        self.value.as_ref().is_some_and(|value| value.any(&mocks))
    }

    pub fn acts(&self) -> bool {
        self.value.as_ref().is_none_or(Expr::acts) && !self.is_mocking()
    }
}

#[derive(Default)]
pub struct History {
    pub steps: Vec<Step>,
}

impl History {
    pub fn push(&mut self, mut step: Step) -> StepId {
        step.value = step.value.map(|value| converted(self.resolve(&value).clone(), &step.declared));
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// The literal or constant that a variable holds, or else the expression itself.
    pub fn resolve<'a>(&'a self, expr: &'a Expr) -> &'a Expr {
        expr.variable().and_then(|step| self.steps[step].fixed()).unwrap_or(expr)
    }

    /// What gave a variable its value, or else the expression itself.
    pub fn origin<'a>(&'a self, expr: &'a Expr) -> &'a Expr {
        expr.variable().and_then(|step| self.steps[step].value.as_ref()).map_or(expr, Expr::uncast)
    }

    pub fn type_of<'a>(&'a self, expr: &'a Expr) -> Option<&'a str> {
        match &expr.kind {
            Kind::Constant(constant) => Some(constant.kind).filter(|&kind| kind != "null"),
            Kind::Variable(step) => Some(self.steps[*step].declared.as_str()).filter(|name| !name.is_empty()),
            Kind::New(name) | Kind::Array(name) | Kind::BlankArray(name) | Kind::Cast(name) => Some(name),
            _ => None,
        }
    }

    pub fn is_immutable(&self, expr: &Expr) -> bool {
        let value = expr.uncast();
        self.resolve(value).is_fixed()
            || self.type_of(value).is_some_and(|name| name == "String" || is_primitive(unboxed(name)))
    }

    /// The latest step that may have changed anything.
    pub fn last_action(&self) -> Option<StepId> {
        (0..self.steps.len()).rev().take(REACH).find(|&step| self.steps[step].acts())
    }

    /// Takes `array[2] = x` into the array's creation, if nothing has seen the array yet. The creation
    /// leaves its place, and is given back to be pushed anew.
    pub fn fold_store(&mut self, store: &Expr) -> Option<Step> {
        let [target, element] = store.parts.as_slice() else { return None };
        if store.kind != Kind::Store || target.kind != Kind::Index || !element.is_inert() {
            return None;
        }
        let array = target.parts[0].variable()?;
        let index = usize::try_from(target.parts[1].constant()?.integer()?).ok()?;
        let mentions = |value: &Expr| value.any(&|part| part.variable() == Some(array));
        let since = &self.steps[array + 1..];
        let seen = |step: &Step| step.value.as_ref().is_none_or(mentions);
        if since.len() > REACH || since.iter().any(seen) || mentions(element) {
            return None;
        }
        let created = self.steps[array].value.as_ref().filter(|created| created.is_inert())?;
        let mut filled = written_out(created)?;
        *filled.parts.get_mut(index)? = element.clone();
        let vacated = Expr { kind: Kind::Constant(Constant::default_of("")), parts: vec![], span: 0..0 };
        let old = std::mem::replace(&mut self.steps[array], Step::of(Some(vacated)));
        Some(Step { value: Some(filled), ..old })
    }

    /// The calls in an expression, outermost first.
    pub fn calls_in(&self, expr: &Expr, calls: &mut Vec<Call>) {
        let callee = match &expr.kind {
            Kind::New(class) => Some((Some(class.as_str()), "<init>")),
            Kind::Call(method) => Some(match method.strip_prefix("new ") {
                Some(inner) => (Some(inner), "<init>"),
                None => (self.class_of(&expr.parts[0]), method.as_str()),
            }),
            Kind::Function(method) => Some((None, method.as_str())),
            _ => None,
        };
        if let Some((class, method)) = callee {
            let arguments = expr.arguments().iter().map(|it| self.type_of(it).map(str::to_owned)).collect();
            calls.push(Call { class: class.map(str::to_owned), method: method.to_owned(), arguments });
        }
        expr.parts.iter().for_each(|part| self.calls_in(part, calls));
    }

    fn class_of<'a>(&'a self, receiver: &'a Expr) -> Option<&'a str> {
        let Kind::Name(path) = &receiver.kind else { return self.type_of(receiver) };
        // A static constant is most often an instance of its own class.
        let constant = path.rsplit_once('.').filter(|(_, last)| !last.contains(char::is_lowercase));
        Some(constant.map_or(path, |(class, _)| class))
    }
}

/// Makes plain the conversion that a declaration implies, as it can change a value or choose an overload.
fn converted(value: Expr, declared: &str) -> Expr {
    let converts = match &value.kind {
        Kind::Constant(constant) => !declared.is_empty() && constant.kind != unboxed(declared),
        Kind::New(name) | Kind::Array(name) | Kind::BlankArray(name) => {
            declared == "Object" && name != declared
        }
        _ => false,
    };
    let span = value.span.clone();
    if converts && declared != "var" { value.cast(declared.to_owned(), span) } else { value }
}

/// A short array with each of its elements.
fn written_out(array: &Expr) -> Option<Expr> {
    match (&array.kind, array.parts.as_slice()) {
        (Kind::Array(_), elements) if elements.len() as i64 <= LONGEST_ARRAY => Some(array.clone()),
        (Kind::BlankArray(array_type), [length]) => {
            let length = length.constant()?.integer().filter(|&length| length <= LONGEST_ARRAY)?;
            let blank = Kind::Constant(Constant::default_of(array_type.strip_suffix("[]")?));
            let parts = vec![Expr { kind: blank, parts: vec![], span: 0..0 }; usize::try_from(length).ok()?];
            Some(Expr { kind: Kind::Array(array_type.clone()), parts, span: array.span.clone() })
        }
        _ => None,
    }
}
