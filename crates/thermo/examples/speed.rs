//! Prints how long the common calls take: `cargo run --release -p kalor-thermo --example speed`.

use std::hint::black_box;
use std::time::Instant;

use kalor_thermo::*;

/// The best of many short runs, which other work on the machine disturbs least. `x` goes from 0 to 1 in each.
fn time<T>(name: &str, call: impl Fn(f64) -> T) {
    const CALLS: u32 = 500;
    let run = |_| {
        let start = Instant::now();
        for step in 0..CALLS {
            black_box(call(black_box(f64::from(step) / f64::from(CALLS))));
        }
        start.elapsed()
    };
    println!("{:>6} ns  {name}", (0..200).map(run).min().unwrap_or_default().as_nanos() / u128::from(CALLS));
}

fn main() -> Result<(), ThermoError> {
    time("enthalpy of water", |x| water::enthalpy(450.0 + x, 18e6));
    time("enthalpy of steam", |x| water::enthalpy(800.0 + x, 17e6));
    time("enthalpy near the critical point", |x| water::enthalpy(650.0 + 20.0 * x, 25e6));
    time("properties of water", |x| water::properties(450.0 + x, 18e6));
    time("properties of steam", |x| water::properties(800.0 + x, 17e6));
    time("temperature of water", |x| water::temperature(8e5 + 1e5 * x, 18e6));
    time("temperature of steam", |x| water::temperature(3.3e6 + 1e5 * x, 17e6));
    time("saturated states", |x| water::saturation(4e6 + 1e5 * x));
    time("condensate", |x| water::condensate(310.0 + x));
    time("properties of seawater", |x| Fluid::Seawater { salinity: 0.035 }.properties(300.0 + x, None));

    let fuel = Fuel::gas(&Composition::from_moles(&[(Species::CH4, 1.0)])?)?;
    time("flue gas at an excess air, and its properties", |x| fuel.flue_gas(x)?.properties(900.0, ATMOSPHERE));
    let air = Gas::new(&Composition::air());
    time("temperature of a gas", |x| air.temperature(8e5 + 1e5 * x));

    let ends = |x| Terminals { hot_in: 411.0 + x, hot_out: 353.0, cold_in: 281.0, cold_out: 310.0 };
    time("F of mixed crossflow", |x| Arrangement::CrossflowHotMixed.f_correction(ends(x)));
    time("F of unmixed crossflow", |x| Arrangement::CrossflowUnmixed.f_correction(ends(x)));
    time("Nu in a tube", |x| tube_nusselt(TubeFlow { reynolds: 1e5 + x, prandtl: 1.0 + x, length_ratio: 500.0 }));
    let bank = Bank {
        layout: Layout::Aligned,
        diameter: 0.04,
        transverse_pitch: 0.1,
        longitudinal_pitch: 0.1,
        rows: Some(12),
    };
    time("Nu across a bank", |x| zukauskas(&bank, 3e3 + x, 0.7 + x, 0.72));
    Ok(())
}
