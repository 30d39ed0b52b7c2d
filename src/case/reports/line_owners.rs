//! Shares a file's lines among its functions, where a report says only where each one starts.

use crate::case::formats::coverage::listing::{Extent, Function};

/// For each of the ascending `lines`, the index of the innermost function that holds it.
pub fn owners(functions: &[Function], lines: impl Iterator<Item = u32>) -> Vec<Option<usize>> {
    let mut waiting: Vec<usize> = (0..functions.len()).collect();
    // Of those that start together, the first listed goes on the stack last, and so takes the lines.
    waiting.sort_by_key(|&index| (std::cmp::Reverse(functions[index].start), index));
    let mut open: Vec<(usize, Extent)> = Vec::new();
    let mut last = None;
    let owner_of = |line| {
        while let Some(index) = waiting.pop_if(|index| functions[*index].start <= line) {
            close_finished(&mut open, line);
            let function = &functions[index];
            let beside_another = waiting.last().is_some_and(|&next| functions[next].start == function.start);
            if !(function.shares_its_line() && (beside_another || !open.is_empty())) {
                open.push((index, function.extent));
            }
        }
        close_finished(&mut open, line);
        match open.last_mut() {
            Some((index, Extent::Lines(left))) => {
                *left -= 1;
                last = Some(*index);
                last
            }
            Some((index, _)) => Some(*index),
            // Where lines are counted, each belongs to some method.
            None => last,
        }
    };
    lines.map(owner_of).collect()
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
        let owners = owners(&functions, lines.iter().copied());
        owners
            .iter()
            .map(|owner| owner.map_or("-", |index| &functions[index].name))
            .collect::<Vec<_>>()
            .join(" ")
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
