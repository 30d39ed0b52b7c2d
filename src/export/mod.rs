//! Rankings and labelled tests, in the forms that other tools take.

mod calls;
mod evosuite;
mod imports;
mod junit;
mod project;
mod right_value;
mod rows;
mod sarif;
mod tables;

use std::io::{self, Write};

use clap::ValueEnum;

pub use junit::{Exported, is_exportable, labelled_tests};
pub use project::{add_to_project, test_folder};
pub use right_value::{correctable, right_value};
pub use rows::{Level, Report};
pub use tables::{markdown_escaped, markdown_text};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Csv,
    Markdown,
    Sarif,
}

impl Report<'_> {
    /// As text, for a terminal of this width.
    pub fn write_within(&self, columns: usize, out: &mut dyn Write) -> io::Result<()> {
        tables::text(self, columns, out)
    }

    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Text => tables::text(self, usize::MAX, out),
            Format::Json => write_json(self, out),
            Format::Csv => tables::csv(self, out),
            Format::Markdown => tables::markdown(self, out),
            Format::Sarif => write_json(&sarif::log(self), out),
        }
    }
}

fn write_json(value: &impl serde::Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
