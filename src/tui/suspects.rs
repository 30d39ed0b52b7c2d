//! The ranking as a list on the screen: its level, its search and its cursor.

use std::collections::{HashMap, HashSet};

use crate::debugging::reading::display_name;
use crate::export::Level;
use crate::java::parameter_types;
use crate::rank::Ranking;
use crate::spectrum::{LineId, MethodId, Program};

/// A method with its most suspicious line, or a line with its method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Suspect {
    pub method: MethodId,
    pub line: LineId,
    pub rank: usize,
    pub score: f64,
}

#[derive(Default)]
pub struct SuspectList {
    pub level: Level,
    pub search: String,
    /// Those that match the search, best first.
    pub rows: Vec<Suspect>,
    pub cursor: usize,
    names: Vec<String>,
}

impl SuspectList {
    pub fn new(program: &Program) -> Self {
        let mut names: Vec<String> = program.methods().iter().map(display_name).collect();
        let mut uses: HashMap<String, usize> = HashMap::new();
        names.iter().for_each(|name| *uses.entry(name.clone()).or_default() += 1);
        for (name, method) in names.iter_mut().zip(program.methods()) {
            if let Some(types) = parameter_types(&method.descriptor).filter(|_| uses[name.as_str()] > 1) {
                *name = format!("{name}({})", types.join(", "));
            }
        }
        // Classes of one name in different packages.
        let mut classes: HashMap<String, HashSet<&str>> = HashMap::new();
        for (name, method) in names.iter().zip(program.methods()) {
            classes.entry(name.clone()).or_default().insert(&method.class);
        }
        for (name, method) in names.iter_mut().zip(program.methods()) {
            let rivals = Vec::from_iter(classes[name.as_str()].iter().filter(|it| **it != method.class));
            let is_own = |part: &&str| rivals.iter().any(|it| it.split('.').all(|other| other != *part));
            if let Some(package) = method.class.rsplit('.').skip(1).find(is_own) {
                *name = format!("{name} in {package}");
            }
        }
        Self { names, ..Self::default() }
    }

    /// Short, with parameter types where overloads need them.
    pub fn name(&self, method: MethodId) -> &str {
        &self.names[method]
    }

    pub fn chosen(&self) -> Option<Suspect> {
        self.rows.get(self.cursor).copied()
    }

    /// Where `suspect` stands in another ranking, at this list's level.
    pub fn rank_in(&self, ranking: &Ranking, suspect: Suspect) -> Option<usize> {
        match self.level {
            Level::Method => ranking.method_rank(suspect.method),
            Level::Line => ranking.line_rank(suspect.line),
        }
    }

    /// Lists `ranking` anew, with the cursor at the top.
    pub fn list(&mut self, program: &Program, ranking: &Ranking) {
        let wanted = self.matching_methods(program);
        self.rows = match self.level {
            Level::Method => (ranking.methods().iter())
                .map(|row| Suspect { method: row.method, line: row.line, rank: row.rank, score: row.score })
                .collect(),
            Level::Line => (ranking.lines().iter())
                .map(|row| Suspect {
                    method: program.method_of(row.line),
                    line: row.line,
                    rank: row.rank,
                    score: row.score,
                })
                .collect(),
        };
        if let Some(wanted) = wanted {
            self.rows.retain(|row| wanted[row.method]);
        }
        self.cursor = 0;
    }

    /// Moves the cursor to that line's row, or else to its method's first.
    pub fn choose(&mut self, method: MethodId, line: Option<LineId>) {
        let by_line = self.rows.iter().position(|row| Some(row.line) == line);
        self.cursor = by_line.or_else(|| self.rows.iter().position(|row| row.method == method)).unwrap_or(0);
    }

    /// Every word of the search must occur, in any case, in the method's name, class or file.
    fn matching_methods(&self, program: &Program) -> Option<Vec<bool>> {
        let search = Some(self.search.trim().to_lowercase()).filter(|search| !search.is_empty())?;
        let matches = |(name, method): (&String, &crate::spectrum::Method)| {
            let text = format!("{name} {}.{} {}", method.class, method.name, method.file).to_lowercase();
            search.split_whitespace().all(|word| text.contains(word))
        };
        Some(self.names.iter().zip(program.methods()).map(matches).collect())
    }
}
