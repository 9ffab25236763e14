//! `clausal settings`, `clausal completions` and `clausal man`.

use clap::CommandFactory;

use super::args::Cli;
use super::failure::Failure;
use super::files::Output;
use super::options::Common;
use super::output;
use crate::sat::Setting;

#[derive(serde::Serialize)]
struct Settings {
    settings: &'static [Setting],
}

pub(super) fn settings(common: &Common) -> Result<u8, Failure> {
    let all = Setting::all();
    if common.json {
        return output::print_json(&Settings { settings: all }).map(|()| 0);
    }
    output::print(|out| {
        all.iter().try_for_each(|setting| {
            let (name, default) = (setting.name(), setting.default_value());
            let (min, max) = setting.range().into_inner();
            writeln!(out, "{name}={default}  ({min} to {max})\n    {}", setting.meaning())
        })
    })?;
    Ok(0)
}

pub(super) fn completions(shell: clap_complete::Shell) -> Result<u8, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "clausal", &mut script);
    output::print(|out| out.write_all(&script)).map(|()| 0)
}

/// The main page; or in a folder, a page for every command.
pub(super) fn man(folder: Option<&std::path::Path>) -> Result<u8, Failure> {
    match folder {
        None => output::print(|out| clap_mangen::Man::new(Cli::command()).render(out))?,
        Some(folder) => {
            std::fs::create_dir_all(folder).map_err(|error| {
                Failure::new(format!("cannot make {}: {error}", folder.display()))
            })?;
            let mut root = Cli::command().disable_help_subcommand(true);
            root.build();
            let mut pending = vec![root];
            while let Some(command) = pending.pop() {
                pending.extend(command.get_subcommands().cloned());
                let page = clap_mangen::Man::new(command);
                Output::new(folder.join(page.get_filename())).fill(|out| page.render(out))?;
            }
        }
    }
    Ok(0)
}
