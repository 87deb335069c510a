//! Reads a sheet into nothing and times it: `read PLANT_FILE SHEET`.

use std::error::Error;
use std::fs::{self, File};
use std::time::Instant;

use kalor_logsheet::{Options, read};
use kalor_plant::Plant;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, plant, sheet] = &arguments[..] else { return Err("usage: read PLANT_FILE SHEET".into()) };
    let plant = Plant::parse(&fs::read_to_string(plant)?)?;
    let unit = plant.units.first().ok_or("the plant file has no unit")?;
    let options = Options::new(chrono::Utc::now().timestamp_millis());
    let start = Instant::now();
    let summary = read(File::open(sheet)?, &plant.site, unit, &options, &mut |_| Ok(()))?;
    println!(
        "{} good and {} bad readings in {:.2?} ({})",
        summary.readings,
        summary.bad,
        start.elapsed(),
        summary.layout
    );
    summary.problems.iter().take(3).for_each(|problem| println!("{problem}"));
    Ok(())
}
