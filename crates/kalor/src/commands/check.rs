//! `kalor check`.

use crate::output;
use crate::plant_file::PlantFile;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    plant: PlantFile,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let plant = args.plant.load()?;
    output::print(&format!("{} is valid: {}\n", args.plant.config.display(), plant.site.name))
}
