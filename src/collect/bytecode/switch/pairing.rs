//! Compilers number lambdas, accessors and anonymous classes, so one name may mean two things in two versions.
//!
//! Each of the other version's gets the name of its counterpart in today's, or else a name of its own. A lambda that
//! was made with the switch off then still changes when the switch is turned on.

use std::collections::BTreeMap;

use super::import::{Numbers, Resolved, without_numbers};
use super::rename::{self, ClassNames, MemberNames};
use super::{Classes, Parsed, parse};
use crate::collect::bytecode::format::bytes::Reader;
use crate::collect::bytecode::format::class::access::{PRIVATE, STATIC, SYNTHETIC};
use crate::collect::bytecode::format::class::{Class, Member, find};

/// Ends the name of what has no counterpart.
const OWN: &str = "$other";

/// Something that a compiler named.
struct Numbered<'a> {
    name: &'a str,
    /// Counterparts have the same.
    shape: String,
    /// Whether it holds code that somebody wrote, so that a counterpart's code may differ.
    is_written: bool,
    code: Vec<Option<Resolved<'a>>>,
    first_line: Option<u32>,
}

pub fn with_todays_names(ours: &Parsed, other: &Classes) -> Classes {
    let other = rename::classes(other, &class_names(ours, &parse(other, &mut Vec::new())));
    let names = member_names(ours, &parse(&other, &mut Vec::new()));
    rename::members(other, &names)
}

fn class_names(ours: &Parsed, theirs: &Parsed) -> ClassNames {
    let [our_classes, their_classes] = [ours, theirs]
        .map(|classes| classes.iter().filter_map(|(name, class)| numbered_class(name, class)).collect());
    // A member of an anonymous class, `Outer$1$Inner`, is numbered too.
    new_names(our_classes, their_classes).into_iter().map(|(old, new)| (old.name.to_owned(), new)).collect()
}

fn member_names(ours: &Parsed, theirs: &Parsed) -> MemberNames {
    let mut names = MemberNames::default();
    for (our, their) in ours.iter().filter_map(|(name, our)| Some((our, theirs.get(name)?))) {
        let key = |name: &str, descriptor: &str| [&*their.name, name, descriptor].map(str::to_owned);
        let mut by_descriptor: BTreeMap<&str, [Vec<Numbered>; 2]> = BTreeMap::new();
        for (side, class) in [our, their].into_iter().enumerate() {
            for method in &class.methods {
                if let Some(numbered) = numbered_method(class, method) {
                    by_descriptor.entry(&method.descriptor).or_default()[side].push(numbered);
                }
            }
        }
        for (descriptor, [our_methods, their_methods]) in by_descriptor {
            let renamed = new_names(our_methods, their_methods).into_iter();
            names.extend(renamed.map(|(old, new)| (key(old.name, descriptor), new)));
        }
        for member in their.fields.iter().chain(&their.methods) {
            let Member { name, descriptor, .. } = member;
            let namesake = our.field(name, descriptor).or_else(|| our.method(name, descriptor));
            if namesake.is_some_and(|namesake| namesake.is(STATIC) != member.is(STATIC)) {
                names.entry(key(name, descriptor)).or_insert_with(|| format!("{name}{OWN}"));
            }
        }
    }
    names
}

/// Those of `theirs` whose names must change, and to what.
fn new_names<'a>(ours: Vec<Numbered<'a>>, theirs: Vec<Numbered<'a>>) -> Vec<(Numbered<'a>, String)> {
    let mut by_shape: BTreeMap<String, [Vec<Numbered>; 2]> = BTreeMap::new();
    for (side, mut all) in [ours, theirs].into_iter().enumerate() {
        all.sort_by_key(|numbered| (numbered.first_line, numbered.name.len(), numbered.name));
        all.into_iter().for_each(|each| by_shape.entry(each.shape.clone()).or_default()[side].push(each));
    }
    let mut names = Vec::new();
    for [mut ours, theirs] in by_shape.into_values() {
        // Where as many are written in each version, their order tells most. Otherwise equal code does.
        let mut changed = Vec::new();
        let in_order = ours.len() == theirs.len() && theirs.iter().all(|their| their.is_written);
        for their in theirs {
            match ours.iter().position(|our| in_order || our.code == their.code) {
                Some(same) => names.push((their, ours.remove(same).name.to_owned())),
                None => changed.push(their),
            }
        }
        let rest_pair_up = ours.len() == changed.len();
        for (index, their) in changed.into_iter().enumerate() {
            let counterpart = ours.get(index).filter(|_| rest_pair_up && their.is_written);
            let name = counterpart.map_or_else(|| format!("{}{OWN}", their.name), |our| our.name.to_owned());
            names.push((their, name));
        }
    }
    names.retain(|(their, name)| their.name != name);
    names
}

fn numbered_class<'a>(name: &'a str, class: &'a Class<'a>) -> Option<Numbered<'a>> {
    let stem = Some(without_numbers(name)).filter(|stem| stem != name)?;
    let enclosing_method = || {
        let [_class, method] = Reader::new(find(&class.attributes, "EnclosingMethod")?).words().ok()?;
        let name = class.pool.text(Reader::new(class.pool.entry(method).ok()?.1).u16().ok()?).ok()?;
        // Some compilers name the lambda, and others the method around it.
        Some(name.trim_start_matches("lambda$").split('$').next()?.to_owned())
    };
    let is_written = !class.is(SYNTHETIC);
    let captured = class.fields.iter().filter(|field| field.name.starts_with("val$"));
    let mut shape = vec![stem, without_numbers(class.parent.as_deref()?)];
    shape.extend(class.interfaces().ok()?.into_iter().map(String::from));
    shape.extend(captured.map(|field| field.name.to_string()));
    shape.extend(if is_written { enclosing_method() } else { Some("synthetic".to_owned()) });
    shape.sort();
    Some(Numbered {
        name,
        shape: shape.join(" "),
        is_written,
        code: class.methods.iter().map(|method| resolved(class, method)).collect(),
        first_line: class.methods.iter().filter_map(first_line).min(),
    })
}

fn numbered_method<'a>(class: &Class, method: &'a Member<'a>) -> Option<Numbered<'a>> {
    let name = &*method.name;
    let stem = Some(without_numbers(name)).filter(|stem| stem != name)?;
    let is_lambda = stem.contains("lambda$") && (method.is(PRIVATE) || method.is(SYNTHETIC));
    (is_lambda || stem == "access$").then(|| Numbered {
        name,
        shape: format!("{stem} {}", method.is(STATIC)),
        is_written: is_lambda,
        code: vec![resolved(class, method)],
        first_line: first_line(method),
    })
}

fn resolved<'a>(class: &Class, method: &Member<'a>) -> Option<Resolved<'a>> {
    Resolved::new(class, method.code.as_ref()?, Numbers::Dropped).ok()
}

fn first_line(method: &Member) -> Option<u32> {
    Some(method.code.as_ref()?.lines.first()?.1)
}
