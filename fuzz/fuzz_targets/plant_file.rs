//! Any text as a plant file.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    match kalor_plant::Plant::parse(text) {
        Ok(plant) => {
            for unit in &plant.units {
                (0..unit.assets.len()).for_each(|asset| drop(kalor_plant::columns(unit, asset)));
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
