//! Expressions, with each variable tied to the step that gave it its value.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use tree_sitter::Node;

use crate::java::constant::Constant;
use crate::java::names::{simple_type, unboxed};
use crate::java::syntax::{field_text, parts, text_of};
use crate::java::tokens::tokens;

/// Deeper expressions are not read, which bounds every recursion over them.
const MAX_DEPTH: usize = 24;

/// An index into the test's steps.
pub type StepId = usize;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Kind,
    /// In the order that Java evaluates them.
    pub parts: Vec<Expr>,
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Constant(Constant),
    Variable(StepId),
    /// A class, a static field, or a name that the test does not declare.
    Name(String),
    /// A static field that the test assigns, so that it is no constant whatever its name.
    Setting(String),
    Field(String),
    /// Its first part is the receiver, or the class. `outer.new Inner()` is a call of `new Inner`.
    Call(String),
    /// A call without a receiver.
    Function(String),
    New(String),
    /// An array of this type, whose parts are its elements.
    Array(String),
    /// An array of this type, whose parts are its lengths.
    BlankArray(String),
    Index,
    Cast(String),
    Prefix(String),
    Infix(String),
    /// An assignment to a field or an element.
    Store,
}

impl Expr {
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.any(test))
    }

    pub fn for_each_variable(&self, visit: &mut impl FnMut(StepId)) {
        self.variable().into_iter().for_each(&mut *visit);
        self.parts.iter().for_each(|part| part.for_each_variable(visit));
    }

    pub fn variable(&self) -> Option<StepId> {
        if let Kind::Variable(step) = self.kind { Some(step) } else { None }
    }

    pub fn constant(&self) -> Option<&Constant> {
        if let Kind::Constant(constant) = &self.kind { Some(constant) } else { None }
    }

    pub fn uncast(&self) -> &Self {
        if let Kind::Cast(_) = self.kind { self.parts[0].uncast() } else { self }
    }

    /// The object whose method or field this is.
    pub fn receiver(&self) -> Option<&Self> {
        matches!(self.kind, Kind::Call(_) | Kind::Field(_)).then(|| self.parts[0].uncast())
    }

    pub fn arguments(&self) -> &[Self] {
        &self.parts[usize::from(matches!(self.kind, Kind::Call(_)))..]
    }

    pub fn method(&self) -> Option<&str> {
        if let Kind::Call(name) | Kind::Function(name) = &self.kind { Some(name) } else { None }
    }

    /// A call on a class, or a write to a static field.
    pub fn is_static(&self) -> bool {
        match self.kind {
            Kind::Call(_) | Kind::Store => matches!(self.parts[0].kind, Kind::Name(_) | Kind::Setting(_)),
            _ => matches!(self.kind, Kind::Function(_)),
        }
    }

    /// A literal or a static constant: the same value wherever it is written.
    pub fn is_fixed(&self) -> bool {
        match &self.uncast().kind {
            Kind::Constant(_) => true,
            Kind::Name(path) => path
                .rsplit('.')
                .next()
                .is_some_and(|last| last == "class" || last.starts_with(char::is_uppercase)),
            _ => false,
        }
    }

    /// Whether evaluating it may change anything.
    pub fn acts(&self) -> bool {
        self.any(&|part| matches!(part.kind, Kind::Call(_) | Kind::Function(_) | Kind::New(_) | Kind::Store))
    }

    /// Whether it gives the same value whenever it is evaluated, and changes nothing.
    pub fn is_inert(&self) -> bool {
        !self.acts()
            && !self.any(&|part| match &part.kind {
                Kind::Name(_) => !part.is_fixed(),
                Kind::Field(name) => name != "length",
                kind => matches!(kind, Kind::Index | Kind::Infix(_) | Kind::Setting(_)),
            })
    }

    /// Casts it, working the cast out where it is that of a number.
    pub fn cast(self, to: String, span: Range<usize>) -> Self {
        match self.constant().and_then(|constant| constant.cast(&to)) {
            Some(constant) => Self { kind: Kind::Constant(constant), parts: Vec::new(), span },
            None => Self { kind: Kind::Cast(to), parts: vec![self], span },
        }
    }
}

/// Reads expressions where these variables are in scope.
pub struct Scope<'a> {
    pub text: &'a str,
    pub variables: HashMap<&'a str, StepId>,
    /// The names of the fields that the test assigns anywhere.
    assigned_fields: HashSet<&'a str>,
}

impl<'a> Scope<'a> {
    pub fn new(method: Node, text: &'a str) -> Self {
        let words: Vec<_> = tokens(text_of(method, text)).map(|(_, word)| word).collect();
        let assignments = words.windows(4).filter(|it| it[0] == "." && it[2] == "=" && it[3] != "=");
        let assigned_fields = assignments.map(|it| it[1]).collect();
        Self { text, variables: HashMap::new(), assigned_fields }
    }

    /// `None` where any part of it is beyond us.
    pub fn read(&self, node: Node) -> Option<Expr> {
        self.read_at(node, 0)
    }

    /// Like [`Scope::read`], for the value of a variable whose type may be all that names an array's.
    pub fn read_value(&self, node: Node, declared: &str) -> Option<Expr> {
        if node.kind() == "array_initializer" { self.array(node, declared, 0) } else { self.read(node) }
    }

    fn read_at(&self, node: Node, depth: usize) -> Option<Expr> {
        if depth > MAX_DEPTH || node.has_error() {
            return None;
        }
        let written = text_of(node, self.text);
        let word = |field| field_text(node, field, self.text);
        let part = |field| self.read_at(node.child_by_field_name(field)?, depth + 1);
        let list = |list| parts(list).into_iter().map(|item| self.read_at(item, depth + 1)).collect();
        let arguments = || -> Option<Vec<Expr>> { list(node.child_by_field_name("arguments")?) };
        let span = node.byte_range();
        let (kind, parts) = match node.kind() {
            "parenthesized_expression" => return self.read_at(*parts(node).first()?, depth + 1),
            "cast_expression" => return Some(part("value")?.cast(simple_type(word("type")), span)),
            "identifier" => match self.variables.get(written) {
                Some(&step) => (Kind::Variable(step), vec![]),
                None => (Kind::Name(written.to_owned()), vec![]),
            },
            "class_literal" => (Kind::Name(simple_type(written.strip_suffix(".class")?) + ".class"), vec![]),
            "field_access" => match field(part("object")?, word("field")) {
                (Kind::Name(path), _) if self.assigned_fields.contains(word("field")) => {
                    (Kind::Setting(path), vec![])
                }
                other => other,
            },
            "method_invocation" if word("object").is_empty() => {
                (Kind::Function(word("name").into()), arguments()?)
            }
            "method_invocation" => {
                let (receiver, mut arguments) = (part("object")?, arguments()?);
                if let (Kind::Name(class), [value]) = (&receiver.kind, arguments.as_slice())
                    && word("name") == "valueOf"
                    && class != "String"
                    && value.constant().is_some_and(|constant| constant.kind == unboxed(class))
                {
                    return Some(arguments.pop()?.cast(class.clone(), span));
                }
                (Kind::Call(word("name").into()), [receiver].into_iter().chain(arguments).collect())
            }
            "object_creation_expression" if !is_anonymous(node) => {
                let class = simple_type(word("type"));
                match node.child(0).filter(|first| first.kind() != "new") {
                    None => (Kind::New(class), arguments()?),
                    Some(outer) => {
                        let outer = self.read_at(outer, depth + 1)?;
                        (
                            Kind::Call(format!("new {class}")),
                            [outer].into_iter().chain(arguments()?).collect(),
                        )
                    }
                }
            }
            "array_creation_expression" => return self.array_creation(node, depth),
            "array_access" => (Kind::Index, vec![part("array")?, part("index")?]),
            "unary_expression" => {
                let operand = part("operand")?;
                match operand.constant().and_then(Constant::negated).filter(|_| word("operator") == "-") {
                    Some(constant) => (Kind::Constant(constant), vec![]),
                    None => (Kind::Prefix(word("operator").into()), vec![operand]),
                }
            }
            "binary_expression" => {
                (Kind::Infix(word("operator").into()), vec![part("left")?, part("right")?])
            }
            "assignment_expression" if word("operator") == "=" => {
                (Kind::Store, vec![part("left").filter(|left| left.variable().is_none())?, part("right")?])
            }
            other => (Kind::Constant(Constant::new(literal_type(other, written)?, written)), vec![]),
        };
        Some(Expr { kind, parts, span })
    }

    fn array_creation(&self, node: Node, depth: usize) -> Option<Expr> {
        let mut array_type = simple_type(field_text(node, "type", self.text));
        let mut lengths = Vec::new();
        for dimension in node.children_by_field_name("dimensions", &mut node.walk()) {
            if dimension.kind() == "dimensions_expr" {
                lengths.push(self.read_at(*parts(dimension).last()?, depth + 1)?);
                array_type.push_str("[]");
            } else {
                array_type.push_str(&simple_type(text_of(dimension, self.text)));
            }
        }
        match node.child_by_field_name("value") {
            Some(elements) => self.array(elements, &array_type, depth),
            None => {
                Some(Expr { kind: Kind::BlankArray(array_type), parts: lengths, span: node.byte_range() })
            }
        }
    }

    fn array(&self, elements: Node, array_type: &str, depth: usize) -> Option<Expr> {
        let element_type = array_type.strip_suffix("[]").filter(|_| depth <= MAX_DEPTH)?;
        let read = |element: Node| match element.kind() {
            "array_initializer" => self.array(element, element_type, depth + 1),
            _ => self.read_at(element, depth + 1),
        };
        let parts = parts(elements).into_iter().map(read).collect::<Option<_>>()?;
        Some(Expr { kind: Kind::Array(array_type.to_owned()), parts, span: elements.byte_range() })
    }
}

/// A path such as `java.util.Locale.US` becomes one name, without its package.
fn field(object: Expr, name: &str) -> (Kind, Vec<Expr>) {
    let Kind::Name(path) = &object.kind else { return (Kind::Field(name.to_owned()), vec![object]) };
    // After one lower-case word, which may be a fixture, `LIMIT` is a field and `Day` a class.
    let is_class =
        name.starts_with(char::is_uppercase) && (path.contains('.') || name.contains(char::is_lowercase));
    let kind = match (path.as_str(), name) {
        ("Double" | "Float", "NaN" | "POSITIVE_INFINITY" | "NEGATIVE_INFINITY") => Kind::Constant(
            Constant::new(if path == "Float" { "float" } else { "double" }, format!("{path}.{name}")),
        ),
        _ if is_class && !path.contains(char::is_uppercase) => Kind::Name(name.to_owned()),
        _ => Kind::Name(format!("{path}.{name}")),
    };
    (kind, vec![])
}

fn is_anonymous(creation: Node) -> bool {
    parts(creation).last().is_some_and(|last| last.kind() == "class_body")
}

fn literal_type(kind: &str, written: &str) -> Option<&'static str> {
    Some(match kind {
        "null_literal" => "null",
        "true" | "false" => "boolean",
        "character_literal" => "char",
        "string_literal" if !written.contains('\n') => "String",
        _ if kind.ends_with("integer_literal") && written.ends_with(['L', 'l']) => "long",
        _ if kind.ends_with("integer_literal") => "int",
        _ if kind.ends_with("floating_point_literal") && written.ends_with(['F', 'f']) => "float",
        _ if kind.ends_with("floating_point_literal") => "double",
        _ => return None,
    })
}
