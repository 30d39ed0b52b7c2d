//! One source file under two paths, as when some reports were made on another machine.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Measured;
use crate::case::notes::Notes;
use crate::case::sources::is_anchored;
use crate::spectrum::{Coverage, LineId, Method, Program};

/// With fewer lines, two files of one name are often alike by chance.
const FEWEST_TELLING_LINES: usize = 3;
/// A file is compared with no more of its namesakes than this.
const MOST_NAMESAKES: usize = 1000;

struct File<'a> {
    path: &'a str,
    lines: Range<LineId>,
}

/// Joins files of the same name, methods and lines, where no test covers both and their paths have no start in
/// common. With a common start they may be two modules' files, so there it only warns. Methods are in order of file.
pub fn join(program: Program, tests: &mut [Measured], notes: &mut Notes) -> Program {
    if !program.methods().iter().any(|method| is_anchored(&method.file)) {
        return program;
    }
    let mut namesakes: FxHashMap<_, Vec<File>> = FxHashMap::default();
    let mut kept: Vec<Method> = Vec::new();
    // Each line's number among those of `kept`.
    let mut numbering: Vec<LineId> = Vec::new();
    let mut kept_lines = 0;
    let mut doubt = None;
    for methods in program.methods().chunk_by(|a, b| a.file == b.file) {
        let count: usize = methods.iter().map(|method| method.lines.len()).sum();
        let file = File { path: &methods[0].file, lines: numbering.len()..numbering.len() + count };
        let shape: Vec<_> =
            methods.iter().map(|it| ((it.name != it.file).then_some(&it.name), &it.lines)).collect();
        let earlier = namesakes.entry((file.path.rsplit('/').next(), shape)).or_default();
        let twin =
            earlier.iter().take(MOST_NAMESAKES).max_by_key(|other| common_ending(other.path, file.path));
        match twin.filter(|twin| may_be_one(twin, &file, tests)) {
            Some(twin) if first_folder(twin.path) != first_folder(file.path) => {
                numbering.extend_from_within(twin.lines.clone());
            }
            twin => {
                doubt = doubt
                    .or(twin.filter(|_| count >= FEWEST_TELLING_LINES).map(|twin| (twin.path, file.path)));
                numbering.extend(kept_lines..kept_lines + count);
                kept_lines += count;
                kept.extend_from_slice(methods);
                earlier.push(file);
            }
        }
    }
    if let Some((one, other)) = doubt {
        notes.warnings.push(format!(
            "{one} and {other} have the same lines, and are ranked as two files. \
             If they are one, measure every test in one folder"
        ));
    }
    if kept_lines < program.line_count() {
        for test in tests {
            test.coverage =
                Coverage::from_lines(kept_lines, test.coverage.lines().map(|line| numbering[line]));
        }
    }
    Program::new(kept)
}

fn may_be_one(a: &File, b: &File, tests: &[Measured]) -> bool {
    let ends = |whole: &File, part: &File| {
        is_anchored(part.path) || whole.path.ends_with(&format!("/{}", part.path))
    };
    let covers_both =
        |test: &Measured| [a, b].iter().all(|file| test.coverage.covers_any(file.lines.clone()));
    ends(a, b) && ends(b, a) && !tests.iter().any(covers_both)
}

fn common_ending(a: &str, b: &str) -> usize {
    a.rsplit('/').zip(b.rsplit('/')).take_while(|(a, b)| a == b).count()
}

fn first_folder(path: &str) -> Option<&str> {
    path.split('/').find(|part| !part.is_empty())
}
