//! Writes a call as Java that compiles in its method's package, or says why that cannot be done.

use std::collections::HashMap;

use super::Probes;
use crate::case::call::Rewritten;
use crate::run::{CallValues, Class, Facts, Kind, Ref, quoted_char, quoted_string};
use crate::spectrum::MethodId;

const LONGEST: usize = 2000;
const PARSED: [&str; 9] = [
    "Duration",
    "Instant",
    "LocalDate",
    "LocalDateTime",
    "LocalTime",
    "OffsetDateTime",
    "Period",
    "YearMonth",
    "ZonedDateTime",
];

/// Java source, or why there is none.
type Source = Result<String, String>;

pub struct Recipes<'a> {
    probes: &'a Probes,
    /// By an object's class and whole state: a constructor call that was seen to make just that.
    constructions: HashMap<(String, Facts), String>,
}

impl<'a> Recipes<'a> {
    /// It learns from the constructors among `calls`, which are masked and in the order that they ended.
    pub fn new<'v>(probes: &'a Probes, calls: impl IntoIterator<Item = (MethodId, &'v CallValues)>) -> Self {
        let mut recipes = Self { probes, constructions: HashMap::new() };
        for (method, values) in calls.into_iter().filter(|(_, values)| values.signature.is_constructor()) {
            let made = values.result.filter(|&it| values.class_name(it) == values.signature.class);
            if let (Some(state), Ok(call)) =
                (made.and_then(|it| values.whole_state(it)), recipes.call(method, values))
            {
                recipes.constructions.insert((values.signature.class.clone(), state), call);
            }
        }
        recipes
    }

    pub fn rewrite(&self, method: MethodId, values: &CallValues) -> Rewritten {
        let rewritten = self.call(method, values).and_then(|call| match (values.thrown, values.result) {
            (Some(thrown), _) => {
                Ok(Rewritten::Expression { call, returns: None, throws: Some(name_of(values, thrown)?) })
            }
            (_, Some(result)) if values.changes.is_empty() && values.nodes[result].kind == Kind::Object => {
                Err("its result is an object, which no literal states".to_owned())
            }
            (_, Some(result)) if values.changes.is_empty() => Ok(Rewritten::Expression {
                call,
                returns: Some(self.literal(values, result, "its result")?),
                throws: None,
            }),
            _ => Err("what it does is seen only in fields".to_owned()),
        });
        rewritten.unwrap_or_else(Rewritten::Impossible)
    }

    pub fn result(&self, values: &CallValues) -> Option<String> {
        self.literal(values, values.result?, "").ok()
    }

    fn call(&self, method: MethodId, values: &CallValues) -> Source {
        let (signature, program) = (&values.signature, self.probes.program());
        let refuse = |why: &str| Err(why.to_owned());
        if signature.name.contains(['$', '-'])
            || signature.name == "<clinit>"
            || self.probes.declared(method).is_ok_and(|it| it.is_private)
        {
            return refuse("its method is private");
        }
        if !values.mocks.is_empty() {
            return refuse("it calls mocks, or writes to a stream");
        }
        let Some(statics) = values
            .statics
            .filter(|&it| !values.nodes[it].names.iter().any(|name| values.nodes[it].read.contains(name)))
        else {
            return refuse("it reads static fields, which a test would find in another state");
        };
        let namesakes = || program.methods().iter().filter(|it| it.name == signature.name);
        let is_overloaded =
            signature.is_constructor() || namesakes().filter(|it| it.class == signature.class).count() > 1;
        let arguments = values.arguments.iter().zip(signature.parameter_types()).enumerate().map(
            |(place, (&at, declared))| {
                let literal =
                    self.literal(values, at, &format!("its argument `{}`", signature.parameter(place)))?;
                Ok(with_cast(values, at, literal, declared, is_overloaded))
            },
        );
        let arguments = arguments.collect::<Result<Vec<_>, String>>()?.join(", ");
        let (owner, name) = (name_of(values, statics)?, &signature.name);
        let is_of_subclass = |at: Ref| values.class_name(at) != signature.class;
        match values.receiver {
            None if !signature.is_constructor() => Ok(format!("{owner}.{name}({arguments})")),
            None if values.result.is_some_and(is_of_subclass)
                || values.class(statics).is_some_and(|it| it.needs_outer || it.is_enum) =>
            {
                refuse("its class cannot be made by itself")
            }
            None => Ok(format!("new {owner}({arguments})")),
            Some(receiver)
                if is_of_subclass(receiver)
                    && namesakes().filter(|it| it.descriptor == signature.descriptor).count() > 1 =>
            {
                refuse("a subclass may override its method")
            }
            Some(receiver) => {
                Ok(format!("{}.{name}({arguments})", self.literal(values, receiver, "its receiver")?))
            }
        }
    }

    fn literal(&self, values: &CallValues, at: Ref, what: &str) -> Source {
        let (node, class) = (&values.nodes[at], values.class_name(at));
        let literal = match node.kind {
            _ if node.is_masked() => return Err(format!("{what} holds a secret")),
            _ if class.is_empty() => Some("null".to_owned()),
            Kind::Atom if values.class(at).is_some_and(|it| it.is_enum) => {
                Some(format!("{}.{}", name_of(values, at)?, node.text))
            }
            Kind::Atom | Kind::Text => plain(class, &node.text),
            Kind::Object if package(class) == package(&values.signature.class) => values
                .whole_state(at)
                .and_then(|state| self.constructions.get(&(class.to_owned(), state)).cloned()),
            Kind::List | Kind::Primitives if class.starts_with('[') => {
                let boxed = ["Boolean", "Byte", "Character", "Short", "Integer", "Long", "Float", "Double"];
                let boxed = "ZBCSIJFD"
                    .find(&class[1..])
                    .map(|at| format!("java.lang.{}", boxed[at]))
                    .unwrap_or_default();
                let mut elements =
                    Vec::from_iter(values.primitives(at).iter().map(|text| plain(&boxed, text)));
                for &part in &node.parts {
                    let is_flat = values.nodes[part].kind != Kind::List;
                    elements.push(is_flat.then(|| self.literal(values, part, "an element")).transpose()?);
                }
                let elements = Option::<Vec<_>>::from_iter(elements).filter(|all| all.len() == node.size);
                elements
                    .map(|all| name_of(values, at).map(|name| format!("new {name} {{{}}}", all.join(", "))))
                    .transpose()?
            }
            _ => None,
        };
        match literal {
            None => Err(format!("{what} is an object that the run built, which no literal states")),
            Some(literal) if literal.len() > LONGEST => Err(format!("{what} is too long")),
            Some(literal) => Ok(literal),
        }
    }
}

/// With a cast wherever the value's own type could choose another overload.
fn with_cast(values: &CallValues, at: Ref, literal: String, declared: &str, is_overloaded: bool) -> String {
    let declared = declared.replace('/', ".");
    let element = declared.trim_start_matches('[');
    let class = element.strip_prefix('L').unwrap_or(element).trim_end_matches(';');
    let is_box = values.nodes[at].kind == Kind::Atom && values.class(at).is_some_and(|it| !it.is_enum);
    let is_exact = [&*declared, if element == declared { class } else { "" }]
        .contains(&values.class_name(at))
        && values.class(at).is_some();
    if declared.len() == 1 || is_exact && !is_box || declared == "Ljava.lang.Object;" && !is_overloaded {
        return literal;
    }
    let name = match element.len() {
        1 => crate::java::parameter_types(&format!("({element})V")).unwrap_or_default().concat(),
        _ => shortened(&class.replace('$', "."), package(class), &values.signature.class).to_owned(),
    };
    let literal = if literal.starts_with('-') { format!("({literal})") } else { literal };
    format!("({name}{}) {literal}", "[]".repeat(declared.len() - element.len()))
}

/// `text` is what the value prints as.
pub fn plain(class: &str, text: &str) -> Option<String> {
    let real = |class: &str, suffix: &str| match text {
        "NaN" => format!("{class}.NaN"),
        "Infinity" => format!("{class}.POSITIVE_INFINITY"),
        "-Infinity" => format!("{class}.NEGATIVE_INFINITY"),
        _ => format!("{text}{suffix}"),
    };
    Some(match class.strip_prefix("java.")? {
        "lang.String" => quoted_string(text),
        "lang.Character" => quoted_char(text),
        "lang.Boolean" | "lang.Integer" => text.to_owned(),
        "lang.Long" => format!("{text}L"),
        "lang.Byte" => format!("(byte) {text}"),
        "lang.Short" => format!("(short) {text}"),
        "lang.Float" => real("Float", "f"),
        "lang.Double" => real("Double", ""),
        "math.BigDecimal" | "math.BigInteger" => format!("new {class}(\"{text}\")"),
        other if PARSED.contains(&other.strip_prefix("time.")?) => format!("{class}.parse(\"{text}\")"),
        _ => return None,
    })
}

/// A value's class, as source in the method's package names it.
fn name_of(values: &CallValues, at: Ref) -> Source {
    let Class { name, source_name, is_public, .. } = &values.class(at).cloned().unwrap_or_default();
    let home = package(name.strip_prefix('[').map_or(name, |array| array.trim_start_matches(['[', 'L'])));
    match source_name.as_ref().filter(|_| *is_public || home == package(&values.signature.class)) {
        Some(source) => Ok(shortened(source, home, &values.signature.class).to_owned()),
        None => Err(format!("a test cannot name the class {name}")),
    }
}

fn shortened<'a>(source_name: &'a str, home: &str, owner: &str) -> &'a str {
    source_name
        .strip_prefix(home)
        .filter(|_| home == package(owner) || home == "java.lang.")
        .unwrap_or(source_name)
}

/// With its last dot.
fn package(class: &str) -> &str {
    &class[..class.rfind('.').map_or(0, |dot| dot + 1)]
}
