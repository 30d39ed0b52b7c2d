//! The JVM's names for methods and types, as a programmer writes them.

use rustc_hash::FxHashMap;

use super::Call;
use crate::demangle::demangled;
use crate::spectrum::Method;

/// `Years.isLeap`, `new Day`, `Outer.Inner.run`, or a file's name where the file stands in for a method.
pub fn short_name(method: &Method) -> String {
    let last_part = |path: &str| path.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    if method.name.is_empty() || method.name == method.file {
        return last_part(if method.file.is_empty() { &method.class } else { &method.file });
    }
    if let Some(name) = demangled(&method.name) {
        return name;
    }
    let is_qualified = method.name.contains("::") || method.name == last_part(&method.file);
    // gcovr makes a class of each file: `cart_cpp`.
    let is_file = method.class == method.file || method.class == last_part(&method.file).replace('.', "_");
    if method.class.is_empty() || is_file || is_qualified {
        return method.name.clone();
    }
    // The file's name shows which `$` are part of the outermost class's own name, as in `$Gson$Types`.
    let file = last_part(&method.file);
    let outermost = file.split('.').next().unwrap_or_default();
    let class = class_in_source(&method.class);
    let class = match class.strip_prefix(&class_in_source(outermost)) {
        Some(inner) => format!("{outermost}{inner}"),
        None => class,
    };
    match method.name.as_str() {
        "<init>" => format!("new {class}"),
        "<clinit>" => format!("{class} (static init)"),
        name => format!("{class}.{name}"),
    }
}

/// Each method's short name and parameters. Where two overloads would look alike, their types keep their packages.
pub fn readable_names(methods: &[Method]) -> Vec<String> {
    let name = |method: &Method, spell: fn(&str) -> String| {
        let name = short_name(method);
        // A demangled name has its parameters already.
        let lacks_them = method.name != "<clinit>" && !name.ends_with(')') && !name.ends_with(") const");
        match parameters(&method.descriptor).filter(|_| lacks_them) {
            Some(types) => {
                let types: Vec<_> = types.iter().map(|name| spell(name)).collect();
                let qualifier = if method.descriptor.ends_with(" const") { " const" } else { "" };
                format!("{name}({}){qualifier}", types.join(", "))
            }
            None => name,
        }
    };
    let simple: Vec<String> = methods.iter().map(|method| name(method, type_in_source)).collect();
    let mut uses: FxHashMap<_, usize> = FxHashMap::default();
    for (method, simple) in methods.iter().zip(&simple) {
        *uses.entry((&method.class, simple)).or_default() += 1;
    }
    let distinct = |(method, simple): (&Method, &String)| match uses[&(&method.class, simple)] {
        1 => simple.clone(),
        _ => name(method, str::to_owned),
    };
    methods.iter().zip(&simple).map(distinct).collect()
}

/// `a.Outer$Inner` is `Outer.Inner`. An anonymous class keeps its `$1`, and a name the `$` that it starts with.
fn class_in_source(class: &str) -> String {
    let simple = class.rsplit(['.', '/']).next().unwrap_or_default();
    let starts_a_name =
        |at: usize| simple[..at].ends_with(|c| c != '$') && simple[at + 1..].starts_with(char::is_alphabetic);
    simple.char_indices().map(|(at, c)| if c == '$' && starts_a_name(at) { '.' } else { c }).collect()
}

/// A type without its package. Templates and generic types stay as they are.
fn type_in_source(name: &str) -> String {
    if name.contains(['<', '(']) || name.ends_with("...") { name.to_owned() } else { class_in_source(name) }
}

/// The simple names of a descriptor's parameter types. `None` where it gives none.
pub fn parameter_types(descriptor: &str) -> Option<Vec<String>> {
    Some(parameters(descriptor)?.iter().map(|name| type_in_source(name)).collect())
}

/// From the JVM's `(ILa/B;)V`, or from `(int,a.B)` as GZoltar, gcovr and coverlet write it.
fn parameters(descriptor: &str) -> Option<Vec<String>> {
    let (list, after) = descriptor.strip_prefix('(')?.rsplit_once(')')?;
    if !after.is_empty() && !after.starts_with(' ') {
        return jvm_parameters(list);
    }
    let mut depth = 0_isize;
    let parts_two = |c: char| {
        depth += isize::from("<([".contains(c)) - isize::from(">)]".contains(c));
        c == ',' && depth == 0
    };
    Some(list.split_terminator(parts_two).map(|name| name.trim().to_owned()).collect())
}

fn jvm_parameters(mut rest: &str) -> Option<Vec<String>> {
    let mut types = Vec::new();
    while !rest.is_empty() {
        let element = rest.trim_start_matches('[');
        let dimensions = rest.len() - element.len();
        let (name, after) = match element.strip_prefix('L') {
            Some(class) => class.split_once(';')?,
            None => (primitive(element.chars().next()?)?, &element[1..]),
        };
        types.push(name.replace('/', ".") + &"[]".repeat(dimensions));
        rest = after;
    }
    Some(types)
}

const PRIMITIVES: [(char, &str, &str); 8] = [
    ('Z', "boolean", "Boolean"),
    ('B', "byte", "Byte"),
    ('C', "char", "Character"),
    ('S', "short", "Short"),
    ('I', "int", "Integer"),
    ('J', "long", "Long"),
    ('F', "float", "Float"),
    ('D', "double", "Double"),
];

fn primitive(code: char) -> Option<&'static str> {
    PRIMITIVES.iter().find(|entry| entry.0 == code).map(|entry| entry.1)
}

pub fn is_primitive(name: &str) -> bool {
    PRIMITIVES.iter().any(|entry| entry.1 == name)
}

/// `int` for `Integer`; any other name as it is.
pub fn unboxed(name: &str) -> &str {
    PRIMITIVES.iter().find(|entry| entry.2 == name).map_or(name, |entry| entry.1)
}

/// `java.util.Map.Entry<K, V>[]` is `Map.Entry[]`.
pub fn simple_type(written: &str) -> String {
    let mut depth = 0_isize;
    let mut raw = String::new();
    for c in written.chars() {
        depth += isize::from(c == '<');
        if depth == 0 && !c.is_whitespace() {
            raw.push(c);
        }
        depth -= isize::from(c == '>');
    }
    let mut rest = raw.as_str();
    while let Some((_, after)) = rest.split_once('.').filter(|_| rest.starts_with(char::is_lowercase)) {
        rest = after;
    }
    rest.to_owned()
}

fn innermost(name: &str) -> &str {
    name.rsplit(['.', '$', '/']).next().unwrap_or_default()
}

impl Call {
    /// How well the method fits this call; higher is better. `None` where it cannot be the one called.
    pub fn matches(&self, method: &Method) -> Option<u32> {
        let same_class = self.class.as_deref().map(innermost) == Some(innermost(&method.class));
        if self.method != method.name || (self.method == "<init>" && !same_class) {
            return None;
        }
        // The receiver's class counts for less than the arguments, as the method may be inherited.
        let class_score = u32::from(same_class);
        let Some(parameters) = parameter_types(&method.descriptor) else { return Some(class_score) };
        if parameters.len() != self.arguments.len() {
            let takes_varargs = parameters.last().is_some_and(|last| last.ends_with("[]"))
                && self.arguments.len() + 1 >= parameters.len();
            let takes_outer = self.method == "<init>" && parameters.len() == self.arguments.len() + 1;
            return (takes_varargs || takes_outer).then_some(class_score);
        }
        let fits = self.arguments.iter().zip(&parameters).map(|(argument, parameter)| match argument {
            Some(argument) => fit(innermost(argument), innermost(parameter)),
            None => 2,
        });
        Some(2 + class_score + 2 * fits.sum::<u32>())
    }
}

fn fit(argument: &str, parameter: &str) -> u32 {
    if argument == parameter {
        4
    } else if unboxed(argument) == unboxed(parameter) {
        3
    } else if parameter == "Object" {
        1
    } else if is_primitive(argument) == is_primitive(parameter)
        && argument.ends_with("[]") == parameter.ends_with("[]")
    {
        2
    } else {
        0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn method(class: &str, name: &str, descriptor: &str) -> Method {
        let file = "a/B.java".into();
        Method {
            class: class.into(),
            name: name.into(),
            descriptor: descriptor.into(),
            file,
            ..Method::default()
        }
    }

    #[test]
    fn methods_are_named_as_in_source() {
        for (class, name, short) in [
            ("calendar.Years", "isLeap", "Years.isLeap"),
            ("calendar.Day", "<init>", "new Day"),
            ("a.Outer$Inner", "run", "Outer.Inner.run"),
            ("a.Outer$1", "run", "Outer$1.run"),
            ("a.B", "<clinit>", "B (static init)"),
            ("a.B", "a/B.java", "B.java"),
        ] {
            assert_eq!(short_name(&method(class, name, "")), short);
        }
    }

    #[test]
    fn a_dollar_in_the_files_name_parts_no_classes() {
        let method = Method { file: "a/$Lib$Types.java".into(), ..method("a.$Lib$Types$Inner", "run", "") };
        assert_eq!(short_name(&method), "$Lib$Types.Inner.run");
    }

    #[test]
    fn overloads_have_different_names() {
        let (methods, names): (Vec<_>, Vec<_>) = [
            (method("a.B", "add", "(int,java.lang.String[])"), "B.add(int, String[])"),
            (method("a.B", "add", "(B)"), "B.add(B)"),
            (method("a.B", "add", "(B)V"), "B.add(byte)"),
            (method("a.B", "at", "(Ljava/util/Date;)V"), "B.at(java.util.Date)"),
            (method("a.B", "at", "(Ljava/sql/Date;)V"), "B.at(java.sql.Date)"),
            (
                method("b_cpp", "a::B::at", "(std::map<int, int>&) const"),
                "a::B::at(std::map<int, int>&) const",
            ),
            (method("b_cpp", "_ZN1a1B2atEi", "()"), "a::B::at(int)"),
        ]
        .into_iter()
        .unzip();
        assert_eq!(readable_names(&methods), names);
    }

    #[test]
    fn descriptors_give_simple_types() {
        let types = parameter_types("(I[[BLjava/util/Map$Entry;[Ljava/lang/String;)V").unwrap();
        assert_eq!(types, ["int", "byte[][]", "Map.Entry", "String[]"]);
        for foreign in ["", "(é)V", "([)V", "(La)V"] {
            assert_eq!(parameter_types(foreign), None);
        }
    }

    #[test]
    fn a_call_fits_its_own_overload_best() {
        let arguments = vec![Some("String".into())];
        let call = Call { class: Some("B".into()), method: "encode".into(), arguments };
        let score = |class, descriptor| call.matches(&method(class, "encode", descriptor));
        assert!(score("a.B", "(Ljava/lang/String;)V") > score("a.Base", "(Ljava/lang/String;)V"));
        assert!(score("a.Base", "(Ljava/lang/String;)V") > score("a.B", "(Ljava/lang/Object;)V"));
        assert!(score("a.B", "(Ljava/lang/Object;)V") > score("a.B", "(I)V"));
        assert_eq!(score("a.B", "(II)V"), None);
        assert_eq!(call.matches(&method("a.B", "decode", "(Ljava/lang/String;)V")), None);
    }
}
