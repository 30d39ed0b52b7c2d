//! What a method without probes is taken to do, going by its name.

use super::plan::Invoke;

const BOXES: [&str; 8] = ["Boolean", "Byte", "Character", "Short", "Integer", "Long", "Float", "Double"];

/// How the names start of methods that leave their receiver as it is.
const READING: [&str; 38] = [
    "get",
    "is",
    "has",
    "size",
    "contains",
    "to",
    "equals",
    "compare",
    "length",
    "charAt",
    "codePoint",
    "peek",
    "indexOf",
    "lastIndexOf",
    "iterator",
    "listIterator",
    "stream",
    "keySet",
    "values",
    "entrySet",
    "sub",
    "first",
    "last",
    "floor",
    "ceiling",
    "higher",
    "lower",
    "element",
    "clone",
    "forEach",
    "orElse",
    "ordinal",
    "name",
    "apply",
    "test",
    "matcher",
    "group",
    "format",
];

/// How the names start of those that change what a collection or a builder holds.
const FILLING: [&str; 16] = [
    "add", "put", "set", "append", "insert", "remove", "clear", "push", "offer", "write", "print", "delete",
    "compute", "merge", "replace", "flush",
];

const VIEWS: [&str; 11] = [
    "iterator",
    "listIterator",
    "subList",
    "keySet",
    "values",
    "entrySet",
    "wrap",
    "asList",
    "unmodifiable",
    "synchronized",
    "descending",
];

fn starts_with_any(name: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| name.starts_with(start))
}

pub fn is_boxing(invoke: &Invoke) -> bool {
    invoke.owner.strip_prefix("java/lang/").is_some_and(|name| BOXES.contains(&name))
        && (invoke.name == "valueOf" && !invoke.descriptor.starts_with("(L")
            || invoke.has_receiver && invoke.name.ends_with("Value"))
}

pub fn fills_container(invoke: &Invoke) -> bool {
    invoke.owner.starts_with("java/") && fills(invoke)
}

/// Then it also changes whatever its receiver is a view of.
pub fn fills(invoke: &Invoke) -> bool {
    starts_with_any(&invoke.name, &FILLING)
}

/// The places among its operands of those that it may change.
pub fn changed_operands(invoke: &Invoke) -> Vec<usize> {
    let name = &*invoke.name;
    let filled = match (&*invoke.owner, name) {
        ("java/lang/System", "arraycopy") => Some(2),
        ("java/util/Arrays", "fill" | "sort" | "parallelSort" | "setAll") => Some(0),
        (
            "java/util/Collections",
            "sort" | "addAll" | "reverse" | "shuffle" | "swap" | "fill" | "copy" | "rotate",
        ) => Some(0),
        (_, "getChars") => Some(3),
        (
            _,
            "read" | "readFully" | "nextBytes" | "toArray" | "appendReplacement" | "appendTail" | "drainTo",
        ) => Some(1),
        (_, "get") if invoke.descriptor.starts_with("([") => Some(1),
        ("java/lang/reflect/Field", "set") => Some(1),
        _ => None,
    };
    let reads_only =
        starts_with_any(name, &READING) && !name.starts_with("getAnd") && name != "compareAndSet";
    (invoke.has_receiver && !reads_only && name != "<init>").then_some(0).into_iter().chain(filled).collect()
}

/// The place among its operands of the object that its result reads from and writes to.
pub fn viewed_operand(invoke: &Invoke) -> Option<usize> {
    if invoke.name == "<init>" {
        return ["Writer", "Stream", "Reader", "Formatter"]
            .iter()
            .any(|end| invoke.owner.ends_with(end))
            .then_some(1);
    }
    starts_with_any(&invoke.name, &VIEWS).then_some(0)
}
