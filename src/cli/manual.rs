//! `muc completions` and `muc man`.

use std::io::{self, Write};

use clap::Arg;

use super::args::program;

pub(super) fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program(), "muc", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// One page, with a section for each subcommand's own arguments.
pub(super) fn man_page() -> io::Result<String> {
    let command = program().disable_help_subcommand(true);
    let mut page = Vec::new();
    let man = clap_mangen::Man::new(command.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        writeln!(
            page,
            ".SH \"MUC {}\"\n{}",
            subcommand.get_name().to_uppercase(),
            subcommand.get_about().unwrap_or_default()
        )?;
        let is_own = |argument: &&Arg| {
            argument.is_positional() || command.get_arguments().all(|shared| shared.get_help() != argument.get_help())
        };
        for argument in subcommand.get_arguments().filter(is_own) {
            let name = argument
                .get_long()
                .map_or_else(|| argument.get_id().as_str().to_uppercase(), |long| format!("\\-\\-{long}"));
            writeln!(page, ".TP\n\\fB{name}\\fR\n\\&{}", argument.get_help().unwrap_or_default())?;
        }
    }
    man.render_extra_section(&mut page)?;
    Ok(String::from_utf8_lossy(&page).into_owned())
}
