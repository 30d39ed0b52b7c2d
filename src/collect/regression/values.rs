//! A recorded value as Java: a literal, a variable that is known by its identity, or an object that is built anew.

use std::fmt::Write;
use std::path::Path;

use super::script::{Expression, Script, Written, name_for};
use crate::collect::record::plain;
use crate::java::type_source;
use crate::run::{CallValues, Kind, Ref, quoted_string};

const LONGEST: usize = 4000;
const DEEPEST: usize = 6;
/// The JDK's classes that are made from one of their fields, and how.
const WRAPPERS: [(&str, &str, &str); 7] = [
    ("java.io.StringReader", "str", "new «java.io.StringReader»"),
    ("java.io.BufferedReader", "in", "new «java.io.BufferedReader»"),
    ("java.io.ByteArrayInputStream", "buf", "new «java.io.ByteArrayInputStream»"),
    ("java.io.PrintWriter", "out", "new «java.io.PrintWriter»"),
    ("java.text.SimpleDateFormat", "pattern", "new «java.text.SimpleDateFormat»"),
    ("java.util.Optional", "value", "«java.util.Optional».ofNullable"),
    (
        "java.util.concurrent.atomic.AtomicReference",
        "value",
        "new «java.util.concurrent.atomic.AtomicReference»",
    ),
];

/// In ASCII, so that no encoding matters. A test must not depend on this machine's files.
pub fn literal(class: &str, text: &str) -> Option<String> {
    let is_local = |word: &str| {
        let path = Path::new(word.trim_start_matches("file:"));
        path.is_absolute() && path.ancestors().any(|it| it.components().count() > 2 && it.exists())
            || path.starts_with(std::env::temp_dir())
    };
    if text.len() > LONGEST || text.split([' ', '=', '[', ',', '\'', '"']).any(is_local) {
        return None;
    }
    let mut ascii = String::new();
    for unit in plain(class, text)?.encode_utf16() {
        match u8::try_from(unit).ok().filter(u8::is_ascii) {
            Some(byte) => ascii.push(byte.into()),
            None => write!(ascii, "\\u{unit:04x}").ok()?,
        }
    }
    Some(if class.starts_with("java.lang.") { ascii } else { ascii.replacen(class, &type_source(class), 1) })
}

impl Script<'_> {
    /// `name` is for its variable, if it needs one.
    pub fn value(&mut self, values: &CallValues, at: Ref, name: &str) -> Written<Expression> {
        let (node, class) = (&values.nodes[at], values.class_name(at));
        if class.is_empty() {
            return Ok(Expression { code: "null".to_owned(), declared: String::new(), is_exact: false });
        }
        let known = self.objects.get(&node.identity).cloned();
        let is_collection = matches!(node.kind, Kind::List | Kind::Map | Kind::Primitives);
        if let Some(known) = known.clone().filter(|_| !is_collection) {
            return Ok(known);
        }
        self.depth += 1;
        let made = match node.kind {
            _ if node.is_masked() => Some(Err("it is given a secret".to_owned())),
            _ if node.is_unread || self.depth > DEEPEST => None,
            Kind::Atom | Kind::Text => self.simple(values, at, name).map(Ok),
            _ if is_collection => Some(self.collection(values, at, name)),
            Kind::Mock => Some(self.class_of(values, at).map(|declared| {
                self.variable(name, format!("«org.mockito.Mockito».mock({declared}.class)"), declared)
            })),
            Kind::Object => self.object(values, at, name).map(Ok),
            _ => None,
        };
        self.depth -= 1;
        let made = made.unwrap_or_else(|| Err(unwritable(values, at))).or_else(|why| known.ok_or(why))?;
        if node.identity != 0 {
            self.objects.insert(node.identity, made.clone());
        }
        Ok(made)
    }

    fn variable(&mut self, name: &str, code: String, declared: String) -> Expression {
        let is_usable = !name.is_empty() && name.chars().all(|it| it.is_ascii_alphanumeric());
        let name = if is_usable { name.to_owned() } else { name_for(&declared) };
        self.declare(&name, Expression { code, declared, is_exact: true })
    }

    fn simple(&mut self, values: &CallValues, at: Ref, name: &str) -> Option<Expression> {
        let (text, class) = (&values.nodes[at].text, values.class_name(at));
        let exact =
            |code, class: &str| Some(Expression { code, declared: type_source(class), is_exact: true });
        if values.class(at)?.is_enum {
            return exact(format!("{}.{text}", self.class_of(values, at).ok()?), class);
        } else if let Some(code) = literal(class, text) {
            // A number's literal is a primitive, which another overload may take.
            let is_box = class.starts_with("java.lang.") && class != "java.lang.String";
            return exact(code, if is_box { "" } else { class });
        }
        let (quoted, own) = (literal("java.lang.String", text)?, type_source(class));
        let by =
            |class: &str, factory: &str, text: &str| exact(format!("«{class}».{factory}({text})"), class);
        let changeable = match class {
            // A proxy's, or an anonymous class.
            "java.lang.Class"
                if text.contains(".$") || text.split('$').any(|it| it.starts_with(char::is_numeric)) =>
            {
                return None;
            }
            "java.lang.Class" if text.contains(['.', '[']) => {
                return exact(format!("{}.class", type_source(text)), class);
            }
            "java.lang.Class" => return exact(format!("{text}.class"), class),
            "java.util.Locale" => return by(class, "forLanguageTag", &quoted.replace('_', "-")),
            "java.util.UUID" => return by(class, "fromString", &quoted),
            "java.util.regex.Pattern" => return by(class, "compile", &quoted),
            "java.net.URI" => return by(class, "create", &quoted),
            "sun.util.calendar.ZoneInfo" => return by("java.util.TimeZone", "getTimeZone", &quoted),
            _ if class.starts_with("sun.nio.cs.") => {
                return by("java.nio.charset.Charset", "forName", &quoted);
            }
            "java.math.MathContext" => return exact(format!("new {own}({quoted})"), class),
            "java.lang.StringBuilder" | "java.lang.StringBuffer" => format!("new {own}({quoted})"),
            _ if class.starts_with("java.util.concurrent.atomic.") => format!("new {own}({text})"),
            _ if class.starts_with("java.io.") && text.is_empty() => format!("new {own}()"),
            "java.io.StringWriter" => format!("new {own}().append({quoted})"),
            _ => return None,
        };
        Some(self.variable(name, changeable, own))
    }

    fn collection(&mut self, values: &CallValues, at: Ref, name: &str) -> Written<Expression> {
        let (node, class) = (&values.nodes[at], values.class_name(at));
        let boxes = ["Boolean", "Byte", "Character", "Short", "Integer", "Long", "Float", "Double"];
        let mut parts = Vec::new();
        if let Some(kind) =
            "ZBCSIJFD".find(class.trim_start_matches('[')).filter(|_| node.kind == Kind::Primitives)
        {
            let (class, all) = (format!("java.lang.{}", boxes[kind]), values.primitives(at));
            let element = |text: &std::borrow::Cow<str>| {
                if "BS".contains(&boxes[kind][..1]) { Some(text.to_string()) } else { literal(&class, text) }
            };
            parts.extend(all.iter().filter_map(element));
        }
        for &part in &node.parts {
            parts.push(self.value(values, part, "")?.code);
        }
        let is_blank =
            node.kind == Kind::Primitives && parts.iter().all(|it| ["0", "0.0", "0L"].contains(&&**it));
        let is_whole = parts.len() == node.size * if node.kind == Kind::Map { 2 } else { 1 };
        if !is_whole || !is_blank && parts.iter().map(String::len).sum::<usize>() > LONGEST {
            return Err("it is given too large a collection".to_owned());
        }
        let is_as_filled = self.contents.get(&node.identity) == Some(&parts);
        if let Some(known) = self.objects.get(&node.identity).filter(|_| node.identity != 0 && is_as_filled) {
            return Ok(known.clone());
        }
        self.contents.insert(node.identity, parts.clone());
        if class.starts_with('[') {
            let declared = self.class_of(values, at)?;
            let code = match declared.strip_suffix("[]").filter(|_| is_blank) {
                Some(element) => format!("new {element}[{}]", node.size),
                None => format!("new {declared} {{{}}}", parts.join(", ")),
            };
            let is_inline = self.depth > 1 && node.size < 5;
            return Ok(if is_inline {
                Expression { code, declared, is_exact: true }
            } else {
                self.variable(name, code, declared)
            });
        }
        if class.ends_with("EnumSet") && !parts.is_empty() {
            let code = format!("«java.util.EnumSet».of({})", parts.join(", "));
            return Ok(self.variable(name, code, type_source("java.util.EnumSet")));
        }
        let usual = match node.kind {
            Kind::Map => "java.util.LinkedHashMap",
            _ if class.contains("Set") => "java.util.LinkedHashSet",
            _ => "java.util.ArrayList",
        };
        let declared = self.class_of(values, at).unwrap_or_else(|_| type_source(usual));
        let variable = self.variable(name, format!("new {declared}()"), declared);
        let (adding, width) = if node.kind == Kind::Map { ("put", 2) } else { ("add", 1) };
        self.lines.extend(
            parts.chunks(width).map(|part| format!("{}.{adding}({});", variable.code, part.join(", "))),
        );
        Ok(variable)
    }

    /// No recorded call made it, so it is made by the constructor whose parameters name the most of its fields.
    fn object(&mut self, values: &CallValues, at: Ref, name: &str) -> Option<Expression> {
        let (node, class) = (&values.nodes[at], values.class_name(at));
        let declared = self.class_of(values, at).ok()?;
        if let Some((_, field, making)) = WRAPPERS.iter().find(|it| it.0 == class) {
            let code = format!("{making}({})", self.value(values, node.field(field)?, "").ok()?.code);
            return Some(self.variable(name, code, declared));
        }
        let methods = self.probes.program().methods().iter().enumerate();
        let constructors = methods.filter(|(_, it)| it.class == class && it.name == "<init>");
        let constructors =
            constructors.filter_map(|(id, _)| self.probes.declared(id).ok().filter(|it| !it.is_private));
        let mut constructors = Vec::from_iter(constructors.map(|it| it.signature));
        constructors.sort_by_key(|it| std::cmp::Reverse(it.parameter_types().len()));
        for signature in constructors {
            let field = |at| Some((node.field(&signature.parameter(at))?, signature.parameter(at)));
            let Some(given) = Option::<Vec<_>>::from_iter((0..signature.parameter_types().len()).map(field))
            else {
                continue;
            };
            let mut script = self.clone();
            if let Ok(arguments) = script.arguments(values, "<init>", &signature.descriptor, &given) {
                *self = script;
                return Some(self.variable(name, format!("new {declared}({arguments})"), declared));
            }
        }
        // The constructors of the tests' own classes, and of the JDK's, are not known.
        let is_plain = self.probes.is_test_class(class) == Some(true) || class == "java.lang.Object";
        is_plain.then(|| self.variable(name, format!("new {declared}()"), declared))
    }
}

fn unwritable(values: &CallValues, at: Ref) -> String {
    let class = values.class(at).map(|class| class.simple_name()).unwrap_or_default();
    match values.nodes[at].kind {
        Kind::Lambda => "it is given a lambda".to_owned(),
        Kind::Text => format!(
            "it is given a long text, or a path of this machine: {:.40}",
            quoted_string(&values.nodes[at].text)
        ),
        _ => format!("no recorded call makes the {class} that it is given"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_literal_is_ascii_and_names_no_file_of_this_machine() {
        assert_eq!(literal("java.lang.String", "«/a/b").as_deref(), Some(r#""\u00ab/a/b""#));
        assert_eq!(
            literal("java.math.BigInteger", "1").as_deref(),
            Some(r#"new «java.math.BigInteger»("1")"#)
        );
        assert_eq!(
            literal("java.lang.String", concat!("in file:", env!("CARGO_MANIFEST_DIR"), "/gone")),
            None
        );
    }
}
