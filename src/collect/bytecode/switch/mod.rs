//! Two versions of a program in one set of classes, so that `Tap.switched()` chooses between them call by call.
//!
//! With the switch off the classes behave as today's. Their methods and lines keep today's numbers.

mod attributes;
mod bodies;
mod import;
mod merge;
mod pairing;
mod rename;
mod statics;

use std::collections::BTreeMap;
use std::fmt;

use rayon::prelude::*;

use self::merge::Merged;
use super::format::class::Class;
use super::format::class::access::INTERFACE;

/// Class files by their names, such as `a/b/C`.
pub type Classes = BTreeMap<String, Vec<u8>>;

type Parsed<'a> = BTreeMap<&'a str, Class<'a>>;

#[derive(Default)]
pub struct Switchable {
    /// To load in place of today's classes of these names.
    pub merged: Classes,
    /// Those that only the other version has, to put on the class path. Some have new names, or use new names.
    pub added: Classes,
    /// Today's methods that the switch changes, and the overriding methods that it adds.
    pub differing: Vec<MethodName>,
    /// What the switch does not bring in, each in a sentence that names its class.
    pub limits: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MethodName {
    /// With dots, as in `spectrum::Method`.
    pub class: String,
    pub name: String,
    pub descriptor: String,
}

impl fmt::Display for MethodName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}.{}", self.class, self.name)
    }
}

/// It takes whole programs, as what a compiler makes for one class has names that others use.
pub fn switchable(today: &Classes, other: &Classes) -> Switchable {
    let mut result = Switchable::default();
    let ours = parse(today, &mut Vec::new());
    let other = &pairing::with_todays_names(&ours, other);
    let theirs = parse(other, &mut result.limits);
    let reparented = reparented(&ours, &theirs, &mut result.limits);

    let is_new = |name: &str| !today.contains_key(name);
    result.added = other
        .iter()
        .filter(|(name, _)| is_new(name))
        .map(|(name, bytes)| (name.clone(), bytes.clone()))
        .collect();
    let merged: Vec<_> = ours
        .par_iter()
        .filter(|(name, _)| !reparented.contains(name) && today.get(**name) != other.get(**name))
        .filter_map(|(name, class)| Some((*name, merge::merge(class, theirs.get(name)?, &reparented))))
        .collect();
    for (name, merged) in merged {
        match merged {
            Ok(Merged { bytes, differing, limits }) => {
                result.merged.insert(name.to_owned(), bytes);
                result.differing.extend(differing);
                result.limits.extend(limits);
            }
            Err(error) => {
                result.limits.push(format!("{} is not switched: {error}", dotted(name)));
                let opened = attributes::without_finals(&ours[name]);
                result.merged.extend(opened.map(|bytes| (name.to_owned(), bytes)));
            }
        }
    }
    result
}

fn parse<'a>(classes: &'a Classes, limits: &mut Vec<String>) -> Parsed<'a> {
    let parsed: Vec<_> =
        classes.par_iter().map(|(name, bytes)| (name.as_str(), Class::parse(bytes))).collect();
    let readable = parsed.into_iter().filter_map(|(name, class)| {
        let complain =
            |error| limits.push(format!("{} cannot be read in the other version: {error}", dotted(name)));
        Some((name, class.map_err(complain).ok()?))
    });
    readable.collect()
}

/// The classes whose superclass has changed, and their descendants. Code of the other version that uses one may
/// not verify against today's.
fn reparented<'a>(ours: &Parsed, theirs: &Parsed<'a>, limits: &mut Vec<String>) -> Vec<&'a str> {
    let has_changed = |name: &str| {
        let versions = ours.get(name).zip(theirs.get(name));
        versions.is_some_and(|(our, their)| {
            our.parent != their.parent || our.is(INTERFACE) != their.is(INTERFACE)
        })
    };
    let changed = ours.keys().filter(|name| has_changed(name));
    limits.extend(changed.map(|name| format!("{} is not switched: its superclass differs", dotted(name))));
    let is_affected = |name: &&str| {
        let lineage = std::iter::successors(Some(*name), |name| theirs.get(name)?.parent.as_deref());
        // Damaged class files could be each other's parents.
        lineage.take(100).any(has_changed)
    };
    theirs.keys().copied().filter(is_affected).collect()
}

fn dotted(class: &str) -> String {
    class.replace('/', ".")
}
