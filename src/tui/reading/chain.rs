//! The keys of a list of lines: where a value came from, or every write to a field.

use std::fs::File;
use std::io::Write;
use std::sync::Arc;

use super::Lens;
use crate::case::Case;
use crate::case::call::Role;
use crate::debugging::reading::{MISSING, Reading, Spot};
use crate::run::steps::{Chain, Link};
use crate::spectrum::Method;
use crate::tui::app::{App, Mode, Prompt};
use crate::tui::keys::Command;
use crate::tui::source_text::SourceText;

#[derive(Default)]
pub struct ChainLens {
    pub title: String,
    /// What stands above the lines.
    pub lead: String,
    /// All of it as Markdown, where it tells of the fault.
    pub report: Option<String>,
    pub links: Vec<PlacedLink>,
    pub notes: Vec<String>,
    pub cursor: usize,
}

pub struct PlacedLink {
    pub link: Link,
    pub method: Method,
    pub name: String,
    pub source: Option<Arc<SourceText>>,
}

pub enum Query {
    Failure,
    Origin { path: String, name: String },
    Writes { path: String, name: String },
}

impl Query {
    pub fn new(command: Command, path: String, name: String) -> Self {
        match command {
            Command::Writes => Self::Writes { path, name },
            _ if path == MISSING => {
                Self::Origin { path: "thrown".to_owned(), name: "the lack of an exception".to_owned() }
            }
            _ => Self::Origin { path, name },
        }
    }
}

impl ChainLens {
    fn new(case: &Case, reading: &Reading, title: String, chain: Chain) -> Self {
        let placed = |link: Link| {
            let (method, name) = reading.method_of(case, reading.trace()?, link.call);
            Some(PlacedLink { link, method, name, source: None })
        };
        Self {
            title,
            links: chain.links.into_iter().filter_map(placed).collect(),
            notes: chain.notes,
            ..Self::default()
        }
    }

    pub fn chosen(&self) -> Option<&Link> {
        self.links.get(self.cursor).map(|placed| &placed.link)
    }
}

impl App {
    pub(super) fn in_chain(&mut self, command: Command) -> bool {
        let Some(Lens::Chain(chain)) = self.lens() else { return false };
        if command == Command::Export && chain.report.is_some() {
            self.prompt = Some(Prompt::ReportFile { typed: "fault.md".to_owned(), problem: None });
            return true;
        }
        let Some(link) = chain.chosen().cloned() else { return false };
        let call = Spot::Traced(link.call);
        match (command, self.rows_for(command)) {
            (_, Some(rows)) => self.move_in_run(rows),
            (Command::Code | Command::Steps | Command::Right, _) => self.open_steps(call, Some(link)),
            (Command::Origin | Command::Writes, _) => {
                self.open_chain(call, Query::new(command, link.path, link.name))
            }
            _ => return false,
        }
        true
    }

    /// Of what the call on show did. With none on show, of the failure.
    pub(super) fn open_origin_of_outcome(&mut self) {
        let Some(spot) = self.spot() else { return self.open_chain(Spot::Test, Query::Failure) };
        let call =
            self.test.as_ref().and_then(|test| test.call()).filter(|_| !matches!(self.mode, Mode::Page(_)));
        let outcome = call.and_then(|call| call.values.iter().find(|value| value.role.is_output()));
        let glance =
            self.reader.node().zip(self.reader.run.as_ref()).map(|(node, run)| run.reading.glance(node));
        let (path, name) = match (outcome, glance.and_then(|glance| glance.outcome)) {
            (Some(value), _) => (value.path.clone(), value.text()),
            (None, Some((Role::Threw, _))) => ("thrown".to_owned(), "the exception".to_owned()),
            (None, Some((_, short))) => ("result".to_owned(), short),
            (None, None) => {
                return self.say_key(Command::Values, "opens the values. Choose one there first.");
            }
        };
        self.open_chain(spot, Query::Origin { path, name });
    }

    pub(super) fn open_chain(&mut self, spot: Spot, query: Query) {
        self.with_reading(
            None,
            move |case, reading| {
                let (trace, call) = (reading.load_trace(case)?, || reading.traced(case, spot).map(|it| it.1));
                let (title, chain) = match query {
                    Query::Failure => ("Where the failure came from".to_owned(), trace.failure_origin()),
                    Query::Origin { path, name } => {
                        (format!("Origin of {name}"), trace.origin(call()?, &path)?)
                    }
                    Query::Writes { path, name } => {
                        (format!("Every write to {name}"), trace.writes(call()?, &path)?)
                    }
                };
                Ok(ChainLens::new(case, reading, title, chain))
            },
            Self::show_chain,
        );
    }

    pub(super) fn open_finding(&mut self) {
        let Some(finding) = self.bug.finding() else {
            return self.say("Nothing is found yet. That takes a wrong call whose own calls are all right.");
        };
        let title = format!("Found: {}", self.suspects.name(finding.call.method));
        if self.case.run_store().is_none() {
            let lead = finding.sentence(self.program().line_number(finding.line), &[]);
            return self.show_chain(ChainLens { title, lead, ..ChainLens::default() });
        }
        let test = Some(finding.call.test.clone());
        let conclude = move |case: &Case, reading: &Reading| {
            let (mut lead, chain) = reading.conclude(case, &finding);
            let report = Some(reading.markdown(case, &finding, &lead, &chain));
            lead.extend((!chain.links.is_empty()).then_some("\nFrom that line to the failure:"));
            Ok(ChainLens { lead, report, ..ChainLens::new(case, reading, title, chain) })
        };
        self.with_reading(test, conclude, Self::show_chain);
    }

    /// It overwrites nothing.
    pub(in crate::tui) fn write_report(&mut self, typed: String) {
        let Some(Lens::Chain(ChainLens { report: Some(report), .. })) = self.lens() else { return };
        match File::create_new(typed.trim()).and_then(|mut file| file.write_all(report.as_bytes())) {
            Ok(()) => self.say(format!("Wrote {}.", typed.trim())),
            Err(error) => self.prompt = Some(Prompt::ReportFile { typed, problem: Some(error.to_string()) }),
        }
    }

    fn show_chain(&mut self, mut chain: ChainLens) {
        chain.links.iter_mut().for_each(|it| it.source = self.texts.of_method(&self.case, &it.method));
        self.open_lens(Lens::Chain(chain));
    }
}
