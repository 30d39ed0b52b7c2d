//! What differs between two versions of some source files. Comments, layout, moves and renames do not.

mod members;
mod pairing;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use self::members::{Kind, Member};
use self::pairing::Pairing;
use super::tokens::tokens;

/// After this a member's diff is coarser: it may call statements changed that are not.
const LONGEST_DIFF: Duration = Duration::from_secs(1);

/// One file. A text is empty where that version lacks it.
pub struct Versions {
    pub before: String,
    pub after: String,
    pub is_java: bool,
}

/// A declaration that is new or changed. Its lines are today's.
#[derive(Debug, Default)]
pub struct Edit {
    /// An index into the files.
    pub file: usize,
    pub owner: String,
    /// What it declares.
    pub names: Vec<String>,
    /// A field that the old version has too.
    pub alters_field: bool,
    pub first_line: u32,
    pub last_line: u32,
    /// Each statement that is new or edited.
    pub added: Vec<RangeInclusive<u32>>,
    /// The lines on either side of statements that were only deleted.
    pub gaps: Vec<u32>,
    /// Old lines, each with the line that it would stand above.
    pub removed: Vec<(u32, String)>,
}

/// Each token's text as the old version has it, and whether it is a local name.
type Words<'a> = Vec<(&'a str, bool)>;

pub fn edits(files: &[Versions]) -> Vec<Edit> {
    let (old, new): (Vec<_>, Vec<_>) = files.par_iter().enumerate().map(members_of).unzip();
    let [old, new] = [old, new].map(|members| Vec::from_iter(members.into_iter().flatten()));
    let pairing = Pairing::new(&old, &new);
    let renames = pairing.renames();
    let nothing = Member::default();
    let edits = new.par_iter().zip(&pairing.partners).filter_map(|(new, partner)| {
        let old = partner.map_or(&nothing, |at| &old[at]);
        compare(old, new, &renames, &files[old.file].before)
    });
    edits.collect()
}

fn members_of((at, file): (usize, &Versions)) -> (Vec<Member<'_>>, Vec<Member<'_>>) {
    let declared = |text| file.is_java.then(|| members::declared(at, text)).flatten();
    let whole = |text| Vec::from_iter(Some(members::whole_file(at, text)).filter(|it| !it.tokens.is_empty()));
    let (before, after) = (&*file.before, &*file.after);
    declared(before).zip(declared(after)).unwrap_or_else(|| (whole(before), whole(after)))
}

fn compare<'a>(
    old: &Member<'a>,
    new: &Member<'a>,
    renames: &FxHashMap<&'a str, &'a str>,
    old_text: &str,
) -> Option<Edit> {
    let only_in = |one: &Member<'a>, other: &Member<'a>| {
        let mut seen = other.locals.clone();
        Vec::from_iter(one.locals.iter().copied().filter(|name| {
            !seen.contains(name) && {
                seen.push(name);
                true
            }
        }))
    };
    let (gone, fresh) = (only_in(old, new), only_in(new, old));
    let locals =
        fresh.iter().copied().zip(gone.iter().copied()).filter(|_| gone.len() == fresh.len()).collect();
    let (before, old_lines) = statements(old, renames, &FxHashMap::default());
    let (after, new_lines) = statements(new, renames, &locals);
    if before == after {
        return None;
    }
    let mut edit = Edit {
        file: new.file,
        owner: new.owner.to_owned(),
        names: new.names.iter().map(|&name| name.to_owned()).collect(),
        alters_field: old.kind == Kind::Field,
        first_line: *new.lines().start(),
        last_line: new.last_line,
        ..Edit::default()
    };
    let (old_rows, mut shown_to) = (Vec::from_iter(old_text.lines()), 0);
    let deadline = Some(Instant::now() + LONGEST_DIFF);
    for step in capture_diff_slices_deadline(Algorithm::Patience, &before, &after, deadline) {
        let (tag, lost, gained) = step.as_tag_tuple();
        let next = new_lines.get(gained.start).map_or(new.last_line, |lines| *lines.start());
        match tag {
            DiffTag::Equal => continue,
            DiffTag::Delete => {
                edit.gaps.extend(new_lines[..gained.start].last().map(|lines| *lines.end()));
                edit.gaps.push(next);
            }
            DiffTag::Insert | DiffTag::Replace => edit.added.extend_from_slice(&new_lines[gained]),
        }
        for line in old_lines[lost].iter().cloned().flatten() {
            let text = old_rows.get(line as usize - 1).filter(|_| line > shown_to);
            edit.removed.extend(text.map(|&text| (next, text.to_owned())));
            shown_to = shown_to.max(line);
        }
    }
    Some(edit)
}

fn statements<'a>(
    member: &Member<'a>,
    renames: &FxHashMap<&'a str, &'a str>,
    locals: &FxHashMap<&'a str, &'a str>,
) -> (Vec<Words<'a>>, Vec<RangeInclusive<u32>>) {
    let mut words = member.tokens.iter().enumerate().map(|(at, token)| {
        let is_local = member.is_local(at);
        (*if is_local { locals } else { renames }.get(token.text).unwrap_or(&token.text), is_local)
    });
    let statements = member.tokens.chunk_by(|_, next| !next.opens);
    statements
        .map(|tokens| {
            (words.by_ref().take(tokens.len()).collect(), tokens[0].line..=tokens[tokens.len() - 1].line)
        })
        .unzip()
}

/// The lines on which any of `names` stands, outside comments and strings.
pub fn lines_naming(text: &str, names: &[&str]) -> Vec<u32> {
    let (mut line, mut counted) = (1, 0);
    let named = tokens(text).filter(|(_, token)| names.contains(token));
    let lines = named.map(|(offset, _)| {
        line += text[std::mem::replace(&mut counted, offset)..offset].matches('\n').count() as u32;
        line
    });
    lines.collect()
}
