//! `fdg man`.

use std::io::{self, Write};

use clap_mangen::Man;

use super::output::print;

#[derive(clap::Args)]
#[command(after_help = "To read it: fdg man | man -l -")]
pub struct Args {}

const EXIT_STATUS: &str =
    ".SH \"EXIT STATUS\"\n0 when done, 1 when the input or the run failed, 2 on wrong usage.";

/// One page, with a section for each subcommand, so that there is one file to install.
pub fn run(_args: Args) -> anyhow::Result<()> {
    let mut command = super::command().disable_help_subcommand(true);
    command.build();
    print(|out| {
        let page = Man::new(command.clone());
        for render in [
            Man::render_title,
            Man::render_name_section,
            Man::render_synopsis_section,
            Man::render_description_section,
            Man::render_options_section,
        ] {
            render(&page, out)?;
        }
        command.get_subcommands().try_for_each(|subcommand| write_section(subcommand, out))?;
        writeln!(out, "{EXIT_STATUS}")
    })
}

fn write_section(subcommand: &clap::Command, out: &mut dyn Write) -> io::Result<()> {
    let page = Man::new(subcommand.clone());
    let mut roff = Vec::new();
    for render in [Man::render_description_section, Man::render_synopsis_section, Man::render_options_section]
    {
        render(&page, &mut roff)?;
    }
    writeln!(out, ".SH \"FDG {}\"", subcommand.get_name().to_uppercase())?;
    for line in String::from_utf8_lossy(&roff).lines().filter(|&line| line != ".SH DESCRIPTION") {
        match line.strip_prefix(".SH ") {
            Some(heading) => writeln!(out, ".SS {heading}")?,
            None => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}
