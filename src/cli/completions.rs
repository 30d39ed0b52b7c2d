//! `fdg completions`.

use clap_complete::Shell;

use super::output::print;

#[derive(clap::Args)]
#[command(after_help = "For bash: fdg completions bash > ~/.local/share/bash-completion/completions/fdg")]
pub struct Args {
    /// The shell that will load the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    // The generator panics if it cannot write, so it is not given a pipe that may close.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::command(), "fdg", &mut script);
    print(|out| out.write_all(&script))
}
