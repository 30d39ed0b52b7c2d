//! Gives classes and members new names, wherever they are declared or used.

use anyhow::Result;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Classes;
use crate::collect::bytecode::format::bytes::Reader;
use crate::collect::bytecode::format::class::Class;
use crate::collect::bytecode::format::pool::tag::{FIELD, INTERFACE_METHOD, METHOD, UTF8};

/// New names by old ones.
pub type ClassNames = FxHashMap<String, String>;

/// New names by owner, old name and descriptor.
pub type MemberNames = FxHashMap<[String; 3], String>;

pub fn classes(classes: &Classes, names: &ClassNames) -> Classes {
    if names.is_empty() {
        return classes.clone();
    }
    let rename = |bytes: &[u8]| {
        let class = Class::parse(bytes)?;
        let mut draft = class.draft();
        for index in class.pool.indexes_of(&[UTF8]) {
            let text = class.pool.text(index)?;
            let renamed = names.get(&*text).cloned().unwrap_or_else(|| in_descriptor(&text, names));
            if renamed != text {
                draft.pool.replace_text(index, &renamed);
            }
        }
        draft.write()
    };
    let renamed = each(classes, rename).into_iter();
    renamed.map(|(name, bytes)| (names.get(&name).cloned().unwrap_or(name), bytes)).collect()
}

fn in_descriptor(descriptor: &str, names: &ClassNames) -> String {
    let rename = |part: &str| {
        let (start, rest) = part.split_once('L')?;
        let (name, end) = rest.split_at(rest.find([';', '<'])?);
        Some(format!("{start}L{}{end}", names.get(name)?))
    };
    descriptor
        .split_inclusive([';', '<'])
        .map(|part| rename(part).unwrap_or_else(|| part.to_owned()))
        .collect()
}

pub fn members(classes: Classes, names: &MemberNames) -> Classes {
    if names.is_empty() {
        return classes;
    }
    let new_name = |key: [&str; 3]| names.get(&key.map(str::to_owned));
    each(&classes, |bytes| {
        let class = Class::parse(bytes)?;
        let mut draft = class.draft();
        for index in class.pool.indexes_of(&[FIELD, METHOD, INTERFACE_METHOD]) {
            let used = class.pool.reference(index)?;
            if let Some(name) = new_name([&used.owner, &used.name, &used.descriptor]) {
                let (tag, entry) = class.pool.entry(index)?;
                let parts = [Reader::new(entry).u16()?, draft.pool.name_and_type(name, &used.descriptor)];
                draft.pool.replace_indexes(index, tag, &parts);
            }
        }
        let drafts = draft.fields.iter_mut().chain(&mut draft.methods);
        for (member, written) in class.fields.iter().chain(&class.methods).zip(drafts) {
            if let Some(name) = new_name([&class.name, &member.name, &member.descriptor]) {
                written.name = draft.pool.text(name);
            }
        }
        draft.write()
    })
}

/// A class that cannot be read stays as it is, and is reported when it is to be merged.
fn each(classes: &Classes, change: impl Fn(&[u8]) -> Result<Vec<u8>> + Sync) -> Classes {
    classes
        .par_iter()
        .map(|(name, bytes)| (name.clone(), change(bytes).unwrap_or_else(|_| bytes.clone())))
        .collect()
}
