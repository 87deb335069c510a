//! One module for each command.

mod backup;
mod calc;
mod check;
mod completions;
mod demo;
mod distribute;
mod export;
mod import;
mod imports;
mod init;
mod notify;
mod probe;
mod reload;
mod report;
mod restore;
mod serve;
mod token;
mod what_if;

pub(crate) use import::MuchLeftOut;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Draft a plant file from a log sheet
    Init(init::InitArgs),
    /// Run the daemon: the scheduler, the REST API and the dashboard
    Serve(serve::ServeArgs),
    /// Have a running daemon load its plant file again, and fail if it does not
    Reload(reload::ReloadArgs),
    /// Run the daemon on a simulated unit and some published cases
    Demo(demo::DemoArgs),
    /// Send log sheets to a running daemon
    Import(import::ImportArgs),
    /// List a running daemon's imports, and undo them
    #[command(subcommand)]
    Imports(imports::ImportsAction),
    /// Fetch KPIs, readings or the plan from a running daemon, as a file
    #[command(subcommand)]
    Export(export::What),
    /// Fetch a unit's report from a running daemon: heat rate, losses and what is due
    Report(report::ReportArgs),
    /// Validate a plant file, and list the KPIs that each asset gets and lacks
    Check(check::CheckArgs),
    /// Compute the KPIs of one log sheet, with no database
    Calc(calc::CalcArgs),
    /// Predict an asset with other tubes, fouling or conditions, from its state in a log sheet
    WhatIf(what_if::WhatIfArgs),
    /// Make, list and revoke the tokens that let people and programs in
    #[command(subcommand)]
    Token(token::TokenAction),
    /// Copy every stored fact to a file, while the daemon runs
    Backup(backup::BackupArgs),
    /// Load a backup into a new data folder or an empty database
    Restore(restore::RestoreArgs),
    /// Spread the tables over the workers of a Citus cluster, by unit
    Distribute(distribute::DistributeArgs),
    /// Send a test message to the destinations of a plant file
    Notify(notify::NotifyArgs),
    /// Succeed if the daemon on this machine and its database answer
    Probe(probe::ProbeArgs),
    /// Print a shell's completion script
    Completions(completions::CompletionsArgs),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Command::Init(args) => init::run(args),
            Command::Serve(args) => serve::run(args),
            Command::Reload(args) => reload::run(&args),
            Command::Demo(args) => demo::run(args),
            Command::Import(args) => import::run(args),
            Command::Imports(action) => imports::run(action),
            Command::Export(what) => export::run(what),
            Command::Report(args) => report::run(args),
            Command::Check(args) => check::run(args),
            Command::Calc(args) => calc::run(args),
            Command::WhatIf(args) => what_if::run(args),
            Command::Token(action) => token::run(action),
            Command::Backup(args) => backup::run(args),
            Command::Restore(args) => restore::run(args),
            Command::Distribute(args) => distribute::run(args),
            Command::Notify(args) => notify::run(args),
            Command::Probe(args) => probe::run(args),
            Command::Completions(args) => completions::run(args),
        }
    }
}
