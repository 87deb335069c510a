//! Takes the dashboard's chart library out of the `plotly` crate, so that nothing else of that crate is linked.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    // The crate offers it only as the first of some HTML script elements.
    let html = plotly::Plot::offline_js_sources();
    let script = html.split_once('>').and_then(|(_, rest)| rest.split_once("</script>")).map(|(script, _)| script);
    let script =
        script.filter(|script| script.contains("plotly.js v")).ok_or("the plotly crate has moved its script")?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("plotly.js"), script)?;

    // A release embeds the web files, and must notice a new one. A debug build reads them from the disk.
    let watched = if env::var("PROFILE")? == "release" { "web" } else { "build.rs" };
    println!("cargo::rerun-if-changed={watched}");
    Ok(())
}
