//! Recognises methods that nobody wrote.

use anyhow::{Result, bail, ensure};

use crate::collect::bytecode::format::bytes::Reader;
use crate::collect::bytecode::format::class::access::STATIC;
use crate::collect::bytecode::format::class::{Attribute, Class, Member};
use crate::collect::bytecode::format::instruction::{Instruction, Operand};
use crate::collect::bytecode::format::opcode::{BIPUSH, INVOKEDYNAMIC};
use crate::collect::bytecode::format::pool::Pool;

/// What a class as a whole says of who wrote its methods.
pub struct Signs<'a> {
    class: &'a Class<'a>,
    is_marked: bool,
    is_data_class: bool,
    /// The line of a record's header, which its implicit members are given.
    record_line: Option<u32>,
    /// The lines of Lombok's annotations, which what they make is given.
    lombok_lines: Vec<u32>,
}

impl<'a> Signs<'a> {
    pub fn of(class: &'a Class<'a>) -> Self {
        let annotations = annotations(&class.pool, &class.attributes);
        let has = |name: &str| class.methods.iter().any(|method| method.name == name);
        let implicit = class.methods.iter().find(|method| is_left_to_record(class, method));
        Self {
            class,
            is_marked: annotations.iter().any(|name| marks_generated(name)),
            is_data_class: annotations.iter().any(|name| name == "Lkotlin/Metadata;") && has("copy$default"),
            record_line: implicit.and_then(only_line),
            lombok_lines: lombok_lines(class),
        }
    }

    pub fn show_generated(&self, method: &Member, is_plain: bool) -> bool {
        let Self { class, .. } = self;
        let name = &*method.name;
        let is_of_enum = class.parent.as_deref() == Some("java/lang/Enum")
            && method.is(STATIC)
            && match name {
                "values" => method.descriptor.starts_with("()"),
                "valueOf" => method.descriptor.starts_with("(Ljava/lang/String;)"),
                _ => method.descriptor == "()Lkotlin/enums/EnumEntries;",
            };
        // A data class's `equals`, `hashCode` and `toString` have lines only where somebody wrote them.
        let is_of_data_class = self.is_data_class
            && (matches!(name, "copy" | "copy$default") && self.copies_itself(method)
                || is_plain && name.starts_with("component"));
        let line = only_line(method);
        self.is_marked
            || is_of_enum
            || is_of_data_class
            || is_left_to_record(class, method)
            || line.is_some_and(|line| {
                is_plain && self.record_line == Some(line) || self.lombok_lines.contains(&line)
            })
            || annotations(&class.pool, &method.attributes).iter().any(|name| marks_generated(name))
    }

    fn copies_itself(&self, method: &Member) -> bool {
        self.class.methods.iter().any(|other| other.name == "component1")
            && method.descriptor.ends_with(&format!(")L{};", self.class.name))
    }
}

fn marks_generated(annotation: &str) -> bool {
    annotation.ends_with("Generated;")
}

/// A record's implicit `equals`, `hashCode` or `toString` is one dynamic call of the same name.
fn is_left_to_record(class: &Class, method: &Member) -> bool {
    let calls_namesake = |instruction: &Instruction| {
        instruction.opcode == INVOKEDYNAMIC
            && instruction.reference(&class.pool).is_ok_and(|called| called.name == method.name)
    };
    class.parent.as_deref() == Some("java/lang/Record")
        && matches!(&*method.name, "equals" | "hashCode" | "toString")
        && method.code.iter().flat_map(|code| &code.instructions).any(calls_namesake)
}

/// Older Lombok marks nothing. But it puts whole methods on one line in pairs that no person does.
fn lombok_lines(class: &Class) -> Vec<u32> {
    let named = |name: &'static str| class.methods.iter().filter(move |method| method.name == name);
    let prime = Instruction { opcode: BIPUSH, operand: Operand::Fixed(&[59]) };
    let hashes =
        named("hashCode").any(|method| method.code.iter().any(|code| code.instructions.contains(&prime)));
    let pairs = [
        ("equals", "canEqual", true),
        ("equals", "hashCode", hashes),
        ("build", "toString", class.name.ends_with("Builder")),
        ("builder", "<init>", true),
    ];
    let shared = pairs.into_iter().filter(|pair| pair.2).flat_map(|(one, other, _)| {
        named(one)
            .filter_map(only_line)
            .filter(move |&line| named(other).any(|method| only_line(method) == Some(line)))
    });
    shared.collect()
}

fn only_line(method: &Member) -> Option<u32> {
    let (&(_, first), rest) = method.code.as_ref()?.lines.split_first()?;
    rest.iter().all(|&(_, line)| line == first).then_some(first)
}

/// Their descriptors. Like the JVM, it does not refuse a class for a damaged annotation.
fn annotations(pool: &Pool, attributes: &[Attribute]) -> Vec<String> {
    let tables = attributes.iter().filter(|attribute| {
        matches!(&*attribute.name, "RuntimeVisibleAnnotations" | "RuntimeInvisibleAnnotations")
    });
    let types = tables.filter_map(|table| Reader::new(table.body).list(|reader| annotation(reader, 0)).ok());
    types.flatten().filter_map(|index| Some(pool.text(index).ok()?.into_owned())).collect()
}

/// Reads past an annotation, and gives the constant of its type.
fn annotation(reader: &mut Reader, depth: usize) -> Result<u16> {
    let kind = reader.u16()?;
    reader.list(|pair| pair.u16().and_then(|_name| skip_value(pair, depth)))?;
    Ok(kind)
}

fn skip_value(reader: &mut Reader, depth: usize) -> Result<()> {
    ensure!(depth < 32, "annotations are nested too deeply");
    match reader.u8()? {
        b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'Z' | b's' | b'c' => reader.take(2).map(drop),
        b'e' => reader.take(4).map(drop),
        b'@' => annotation(reader, depth + 1).map(drop),
        b'[' => reader.list(|element| skip_value(element, depth + 1)).map(drop),
        tag => bail!("annotation tag {tag} is not known"),
    }
}
