//! A lambda that is written on a line of its host is, to whoever reads the source, a part of that line.

use rustc_hash::FxHashMap;

use super::suspects::SuspectLine;
use crate::spectrum::{LineId, Method, Spectrum};

/// The suspect lines of such lambdas, each with its host's. None where no run was recorded, since other tools'
/// reports are ranked by the methods that they list.
pub fn hosts(spectrum: &Spectrum, lines: &[SuspectLine]) -> FxHashMap<LineId, LineId> {
    let program = &spectrum.program;
    let method = |line: LineId| program.method(program.method_of(line));
    let is_lambda = |method: &Method| method.name.starts_with("lambda$");
    let place = |line: LineId| (&method(line).class, program.line_number(line));
    let lines = || lines.iter().map(|line| line.id).take_while(|_| !spectrum.runs.is_empty());
    let written =
        FxHashMap::from_iter(lines().filter(|&it| !is_lambda(method(it))).map(|it| (place(it), it)));
    let lambdas = lines().filter(|&line| is_lambda(method(line)) && method(line).lines.len() == 1);
    lambdas.filter_map(|line| Some((line, *written.get(&place(line))?))).collect()
}
