//! Shortens a method's name, but keeps the words that tell it from the names around it.

use unicode_width::UnicodeWidthStr;

/// The parts of a name, in the order in which they give way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Class,
    Parameters,
    Method,
}

/// `name` within `width` cells if that can be done, with "…" for the words that are left out.
pub fn abbreviate(name: &str, others: &[&str], width: usize) -> String {
    if name.width() <= width {
        return name.to_owned();
    }
    let own = words(name);
    let telling = Vec::from_iter(others.iter().filter_map(|other| first_difference(&own, &words(other))));
    let starts_part = |at: usize| at == 0 || own[at - 1].0 != own[at].0;
    let mut order = Vec::from_iter((0..own.len()).filter(|&at| own[at].1.contains(char::is_alphanumeric)));
    order.sort_by_key(|&at| {
        // A class is known by its last word, and a method by its first.
        let is_head = match own[at].0 {
            Part::Class => own.get(at + 2).is_some_and(|next| next.0 == Part::Method),
            part => part == Part::Method && starts_part(at),
        };
        let round = if is_head && own[at].0 == Part::Class { Part::Parameters } else { own[at].0 };
        let from_the_end = if own[at].0 == Part::Class { at } else { own.len() - at };
        (telling.contains(&at), round, is_head, from_the_end)
    });

    let mut kept = vec![true; own.len()];
    let mut shown = name.to_owned();
    for at in order {
        if shown.width() <= width || telling.contains(&at) && own[at].0 != Part::Class {
            break;
        }
        kept[at] = false;
        shown = own.iter().zip(&kept).map(|(word, &kept)| if kept { word.1 } else { "…" }).collect();
        while let Some(run) = ["……", "…, …", "….…"].iter().find(|run| shown.contains(**run)) {
            shown = shown.replace(run, "…");
        }
    }
    shown
}

/// The word that a reader would go by: in the method's name if those differ, else the class, else the parameters.
fn first_difference(own: &[(Part, &str)], other: &[(Part, &str)]) -> Option<usize> {
    let in_part = |part: Part| {
        let mut theirs = other.iter().filter(|word| word.0 == part);
        let mut ours = (0..own.len()).filter(|&at| own[at].0 == part);
        let found = ours.find(|&at| theirs.next() != Some(&own[at]));
        (found.is_some() || theirs.next().is_some()).then_some(found)
    };
    [Part::Method, Part::Class, Part::Parameters].into_iter().find_map(in_part).flatten()
}

/// Camel-case words, and the marks between them.
fn words(name: &str) -> Vec<(Part, &str)> {
    let parameters = name.find('(').or_else(|| name.find(" in ")).unwrap_or(name.len());
    let method = name[..parameters].rfind('.').map_or(0, |dot| dot + 1);
    let characters = Vec::from_iter(name.char_indices());
    let starts_word = |&index: &usize| {
        let (before, own) = (characters[index - 1].1, characters[index].1);
        let opens_lower_case = characters.get(index + 1).is_some_and(|next| next.1.is_lowercase());
        !before.is_alphanumeric()
            || !own.is_alphanumeric()
            || own.is_uppercase() && (!before.is_uppercase() || opens_lower_case)
    };
    let starts = (1..characters.len()).filter(starts_word).map(|index| characters[index].0);
    let bounds = Vec::from_iter([0].into_iter().chain(starts).chain([name.len()]));
    let part = |at: usize| match at {
        _ if at >= parameters => Part::Parameters,
        _ if at >= method => Part::Method,
        _ => Part::Class,
    };
    bounds.windows(2).map(|word| (part(word[0]), &name[word[0]..word[1]])).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn names_that_begin_alike_stay_distinct() {
        let names = [
            "AbstractHierarchicalConfiguration.getPropertyInternal",
            "AbstractHierarchicalConfiguration.getPropertyInterpolated",
            "AbstractCompositeConfiguration.getPropertyInternal",
            "InterpreterBase.visit(ASTSetAddNode, Object)",
            "InterpreterBase.visit(ASTSetSubNode, Object)",
            "new QuotedPrintableCodec(Charset, boolean, String)",
            "new QuotedPrintableCodec(Charset, boolean, int)",
            "new QuotedPrintableCodec(Charset, boolean)",
            "DefaultConfigurationBuilder.parse(String) in xml",
            "DefaultConfigurationBuilder.parse(String) in ini",
        ];
        for width in 34..60 {
            let short = HashSet::<String>::from_iter(names.map(|name| abbreviate(name, &names, width)));
            assert!(short.len() == names.len() && short.iter().all(|it| it.width() <= width), "{short:#?}");
        }
        assert_eq!(abbreviate(names[3], &names, 36), "…Base.visit(ASTSetAddNode, Object)");
    }
}
