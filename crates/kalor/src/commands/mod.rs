//! One module for each command.

mod check;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Validate a plant file, and list the KPIs that each asset gets and lacks
    Check(check::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Command::Check(args) => check::run(args),
        }
    }
}
