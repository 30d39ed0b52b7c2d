//! Shares a file's lines among its functions, where a report says only where each one starts.

mod idle_functions;
mod source_text;

pub use self::idle_functions::IdleFunctions;
use self::source_text::SourceText;
use crate::case::formats::coverage::languages::{is_anonymous, is_compiled};
use crate::case::formats::coverage::listing::{Extent, Function};

/// What the reports say of one file.
pub struct FileFacts<'a> {
    pub path: &'a str,
    /// Ascending.
    pub lines: &'a [u32],
    pub functions: &'a [Function],
    pub idle: &'a IdleFunctions,
}

pub struct Shares {
    /// For each line, the index of its function.
    pub owners: Vec<Option<usize>>,
    /// For each function; the source may name one that the report does not.
    pub names: Vec<String>,
    /// Without the source, it is uncertain which function an anonymous one is in.
    pub is_guess: bool,
}

/// A function, as far as all that is known places it.
struct Placed {
    extent: Extent,
    has_known_end: bool,
    is_anonymous: bool,
    /// It is a value within a statement, whose line belongs to the function around it.
    is_expression: bool,
    /// Its first line runs without it, as a Python `def` does.
    lacks_first_line: bool,
}

/// A line is its innermost function's, but an anonymous function counts as part of the one around it.
pub fn share(file: &FileFacts, read_source: impl FnOnce() -> Option<String>) -> Shares {
    let compiled = is_compiled(file.path);
    let nameless: Vec<bool> = file.functions.iter().map(|function| is_anonymous(&function.name)).collect();
    let needs_source =
        nameless.contains(&true) || file.functions.iter().any(|it| it.extent == Extent::Unknown);
    let text = needs_source.then(read_source).flatten();
    let mut source = text.as_deref().and_then(|text| SourceText::new(text, file, compiled));
    let (mut placed, mut names) = (Vec::new(), Vec::new());
    for (function, &is_nameless) in file.functions.iter().zip(&nameless) {
        let start = function.start;
        let known = match function.extent {
            Extent::Unknown => {
                source.as_mut().and_then(|source| source.last_line(start)).map(Extent::LastLine)
            }
            stated => Some(stated),
        };
        // An optimiser inlines a function and leaves its count at zero.
        let idle = (!compiled || is_nameless).then_some(file.idle);
        let guessed =
            idle.and_then(|idle| idle.last_possible_line(start)).map_or(Extent::Unknown, Extent::LastLine);
        let name =
            source.as_mut().filter(|_| is_nameless && !compiled).and_then(|source| source.claim_name(start));
        placed.push(Placed {
            extent: known.unwrap_or(guessed),
            has_known_end: known.is_some(),
            is_anonymous: is_nameless && name.is_none(),
            is_expression: is_nameless && (compiled || file.lines.binary_search(&start).is_ok()),
            lacks_first_line: idle.is_some_and(|idle| idle.first_line_runs_without(start)),
        });
        names.push(name.unwrap_or_else(|| function.name.clone()));
    }
    let is_guess = !compiled && placed.iter().any(|it| it.is_anonymous && !it.has_known_end);
    Shares { owners: owners(file, &placed, compiled), names, is_guess }
}

fn owners(file: &FileFacts, placed: &[Placed], compiled: bool) -> Vec<Option<usize>> {
    let functions = file.functions;
    let mut waiting: Vec<usize> = (0..functions.len()).collect();
    // Of those that start together, the first listed with a name goes on the stack last, and so takes the lines.
    waiting
        .sort_by_key(|&index| (std::cmp::Reverse(functions[index].start), placed[index].is_anonymous, index));
    let mut open: Vec<(usize, Extent)> = Vec::new();
    let mut last = None;
    let owner_of = |&line: &u32| {
        while let Some(index) = waiting.pop_if(|index| functions[*index].start <= line) {
            let (function, this) = (&functions[index], &placed[index]);
            close_finished(&mut open, function.start);
            let beside_another = waiting.last().is_some_and(|&next| functions[next].start == function.start);
            let outer = open.last().map(|&(outer, extent)| (&placed[outer], extent));
            let is_within = outer.is_some_and(|(outer, _)| {
                // An anonymous function around a whole module must not swallow those within it.
                if this.has_known_end || outer.has_known_end {
                    !outer.is_anonymous
                } else {
                    this.is_expression
                }
            });
            let is_part_of_another = this.is_anonymous && is_within
                || function.shares_its_line() && (beside_another || !open.is_empty());
            if !is_part_of_another {
                let bound = outer.filter(|(outer, _)| outer.has_known_end && !this.has_known_end);
                open.push(match (this.extent, bound) {
                    (Extent::LastLine(own), Some((_, Extent::LastLine(outer)))) => {
                        (index, Extent::LastLine(own.min(outer)))
                    }
                    (Extent::Unknown, Some((_, outer @ Extent::LastLine(_)))) => (index, outer),
                    (own, _) => (index, own),
                });
            }
        }
        close_finished(&mut open, line);
        let outermost = open.first().map(|&(index, _)| functions[index].start);
        let holds_line = |&&mut (index, _): &&mut (usize, Extent)| {
            let is_nested_expression = placed[index].is_expression && outermost != Some(line);
            functions[index].start != line || !placed[index].lacks_first_line && !is_nested_expression
        };
        match open.iter_mut().rev().find(holds_line) {
            Some((index, Extent::Lines(left))) => {
                *left -= 1;
                last = Some(*index);
                last
            }
            Some((index, _)) => {
                if compiled && functions[*index].extent == Extent::Unknown {
                    last = Some(*index);
                }
                Some(*index)
            }
            // Where lines are counted or compiled, each belongs to some function.
            None => last,
        }
    };
    file.lines.iter().map(owner_of).collect()
}

fn close_finished(open: &mut Vec<(usize, Extent)>, line: u32) {
    let finished = |(_, extent): &mut (usize, Extent)| match *extent {
        Extent::Unknown => false,
        Extent::LastLine(last) => last < line,
        Extent::Lines(left) => left == 0,
    };
    while open.pop_if(finished).is_some() {}
}

#[cfg(test)]
mod tests {
    use super::Extent::{LastLine, Lines, Unknown};
    use super::*;

    fn names(functions: &[(&str, u32, Extent)], lines: &[u32]) -> String {
        let functions: Vec<_> = (functions.iter())
            .map(|&(name, start, extent)| Function {
                name: name.into(),
                start,
                extent,
                ..Function::default()
            })
            .collect();
        let file = FileFacts { path: "a.js", lines, functions: &functions, idle: &IdleFunctions::default() };
        share(&file, || None)
            .owners
            .iter()
            .map(|owner| owner.map_or("-", |index| &functions[index].name))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// A line ends in `//`, then `FN name` for a function that starts there, then `= owner` if the report lists it.
    #[track_caller]
    fn assert_shared(path: &str, text: &str) {
        let (mut functions, mut lines, mut expected, mut code) =
            (Vec::new(), Vec::new(), Vec::new(), String::new());
        for (start, line) in (1..).zip(text.lines()) {
            let (written, marks) = line.split_once("//").unwrap_or((line, ""));
            let (starts, owner) = marks.split_once('=').unwrap_or((marks, ""));
            let function = |name: &str| Function {
                name: name.trim().replace('?', "(anonymous_0)"),
                start,
                ..Function::default()
            };
            functions.extend(starts.split("FN").skip(1).map(function));
            if !owner.is_empty() {
                lines.push(start);
                expected.push((start, owner.trim().replace('?', "(anonymous_0)")));
            }
            code += &format!("{written}\n");
        }
        let file = FileFacts { path, lines: &lines, functions: &functions, idle: &IdleFunctions::default() };
        let Shares { owners, names, .. } = share(&file, || Some(code));
        let found =
            lines.iter().zip(owners).map(|(&line, it)| (line, it.map_or("-".into(), |it| names[it].clone())));
        assert_eq!(found.collect::<Vec<_>>(), expected);
    }

    #[test]
    fn the_source_gives_javascripts_functions_their_ends_and_names() {
        assert_shared("a.ts", include_str!("marked.ts.txt"));
    }

    #[test]
    fn closures_and_nested_functions_give_the_lines_back() {
        assert_shared(
            "a.rs",
            "fn outer(                //FN outer = outer
    n: u32,
) -> u32 {
    fn inner() -> u32 {               //FN inner = inner
        1                             //= inner
    }                                 //= inner
    let f = |x| {                     //FN _ZN1a5outer28_$u7b$$u7b$closure$u7d$$u7d$17h0123456789abcdefE = outer
        x + 1                         //= outer
    };
    f(inner())                        //= outer
}                                     //= outer",
        );
        assert_shared(
            "a.cpp",
            "int f()                  //FN _Z1fv = _Z1fv
{
  each([](int x) { g(x); });          //FN _ZZ1fvENKUliE_clEi = _Z1fv
fail:                                 //= _Z1fv
  return 1;                           //= _Z1fv
}",
        );
    }

    #[test]
    fn code_without_indents_runs_to_the_next_function() {
        assert_shared("a.js", "function f() { //FN f\ng(); //= f\n}\nfunction h() { //FN h\ng(); //= h\n}");
    }

    #[test]
    fn a_function_without_an_end_runs_to_the_next() {
        assert_eq!(names(&[("g", 9, Unknown), ("f", 3, Unknown)], &[1, 3, 4, 10]), "- f f g");
    }

    #[test]
    fn lines_return_to_the_outer_function_and_then_to_the_file() {
        let functions = [("outer", 2, LastLine(8)), ("inner", 4, LastLine(5))];
        assert_eq!(names(&functions, &[3, 5, 7, 9]), "outer inner outer -");
    }

    #[test]
    fn counted_lines_find_a_field_initialiser_below_a_method() {
        let functions = [("<init>", 3, Lines(2)), ("get", 6, Lines(1))];
        assert_eq!(names(&functions, &[3, 6, 9]), "<init> get <init>");
    }

    #[test]
    fn a_one_line_lambda_leaves_the_line_to_its_parent() {
        let functions = [("run", 3, Lines(3)), ("lambda$run$0", 3, Lines(1)), ("lambda$run$1", 5, Lines(1))];
        assert_eq!(names(&functions, &[3, 4, 5]), "run run run");
    }
}
