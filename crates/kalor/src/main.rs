//! The command line. Results go to standard output and messages to standard error.

mod client;
mod commands;
mod database;
mod layout;
mod listen;
mod log;
mod output;
mod plant_file;
mod reload;
mod reload_socket;
mod report;
mod running;
mod sheet;
mod systemd;

use std::process::ExitCode;

use clap::Parser;

/// A thermal performance monitor for steam plants.
#[derive(Parser)]
#[command(name = "kalor", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<output::ReaderLeft>() => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            if error.is::<commands::MuchLeftOut>() { ExitCode::from(3) } else { ExitCode::FAILURE }
        }
    }
}
