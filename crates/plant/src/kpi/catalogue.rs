//! Every KPI with its name, uom and title. Its doc comment is its definition in the manual.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

macro_rules! catalogue {
    (
        measured { $($measured:tt)* }
        learnt { $($(#[doc = $doc:literal])+ $variant:ident $name:literal $uom:literal $label:literal,)* }
    ) => {
        catalogue!($($measured)* $($(#[doc = $doc])+ $variant $name $uom $label,)*);

        impl Kpi {
            /// Whether the KPI needs a baseline, and so stays `null` until one has been learnt.
            pub fn is_learnt(self) -> bool {
                matches!(self, $(Kpi::$variant)|*)
            }
        }
    };
    ($($(#[doc = $doc:literal])+ $variant:ident $name:literal $uom:literal $label:literal,)*) => {
        /// A quantity computed for each point of an asset. Columns are listed in this order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Kpi {
            $($(#[doc = $doc])+ $variant,)*
        }

        const TABLE: &[(Kpi, &str, &str, &str, &str)] = &[$((Kpi::$variant, $name, $uom, $label, concat!($($doc),+)),)*];
    };
}

catalogue! {
    measured {
        /// Flow × enthalpy change of the cold stream, else of the hot stream.
        Duty "duty" "kW" "Duty",
        /// (hot duty − cold duty) / cold duty, where both are measured.
        HeatBalanceError "heat_balance_error" "%" "Heat balance error",
        /// From the heat balance, if the plant file does not give it. For a heater or a deaerator, the steam drawn.
        HotFlow "hot_flow" "kg/s" "Hot flow",
        /// From the heat balance, if the plant file does not give it.
        HotInlet "hot_inlet" "°C" "Hot inlet temperature",
        /// From the heat balance, if the plant file does not give it.
        HotOutlet "hot_outlet" "°C" "Hot outlet temperature",
        /// From the heat balance or the turbine, if the plant file does not give it. A condenser's is also given where
        /// it is measured. For a heater whose drains are pumped forward, the flow in the tubes.
        ColdFlow "cold_flow" "kg/s" "Cold flow",
        /// From the heat balance, if the plant file does not give it.
        ColdInlet "cold_inlet" "°C" "Cold inlet temperature",
        /// From the heat balance, if the plant file does not give it.
        ColdOutlet "cold_outlet" "°C" "Cold outlet temperature",
        /// In counterflow, or in parallel flow for `parallel`. A condenser or an evaporator has T_sat at both ends. For
        /// a feedwater heater, duty / `ua`.
        Lmtd "lmtd" "K" "Log-mean temperature difference",
        /// From the effectiveness-NTU relation of the arrangement. Not for a heater.
        FCorrection "f_correction" "" "LMTD correction F",
        /// duty / (F · LMTD). For a feedwater heater, Σ (zone duty / zone LMTD).
        Ua "ua" "kW/K" "Conductance UA",
        /// `ua` / the outside area of the tubes in use.
        U "u" "W/m2K" "Overall coefficient U",
        /// `ua` / the inside area of the tubes in use.
        UInside "u_inside" "W/m2K" "U on the inside area",
        /// The larger temperature change / (hot inlet − cold inlet). For a heater, the steam side's.
        Effectiveness "effectiveness" "" "Effectiveness",
        /// The larger temperature change / (F · LMTD). For a heater, that of its condensing surface.
        Ntu "ntu" "" "Transfer units NTU",
        /// What the correlations give for clean tubes, at this point's flows and temperatures.
        UClean "u_clean" "W/m2K" "Clean-tube U",
        /// `design_u`, else `u_clean` with the `fouling_allowance`. Heaters and condensers correct it to the point.
        UDesign "u_design" "W/m2K" "Design U at these conditions",
        /// Measured U / `u_design`.
        CleanlinessFactor "cleanliness_factor" "" "Cleanliness factor against the design",
        /// `u_clean` · A · F · LMTD, at the measured temperatures. For the gain from a cleaning, see `lost_duty`.
        DutyRated "duty_rated" "kW" "Clean-tube duty",
        /// Cold outlet + local flux × (inside film + wall resistance). It is the outside of the mean tube with a clean
        /// bore: a hot tube, or one with scale, is hotter.
        WallTemperature "wall_temperature" "°C" "Tube wall temperature",
        /// Fuel flow × higher heating value, also written q_bb.
        FuelHeat "fuel_heat" "kW" "Fuel heat",
        /// From a mole balance on the flue gas's O2 or CO2.
        ExcessAir "excess_air" "%" "Excess air",
        /// `duty` / `fuel_heat`, also written q_FSH/q_bb.
        DutyShare "duty_share" "%" "Share of the fuel heat",
        /// `duty_rated` / `fuel_heat`.
        DutyShareRated "duty_share_rated" "%" "Clean-tube share of the fuel heat",
        /// The higher of the water and the sulphuric acid dew point. Not for a superheater.
        DewPoint "dew_point" "°C" "Dew point of the gas",
        /// Gas outlet − `dew_point`.
        DewPointMargin "dew_point_margin" "K" "Gas outlet above its dew point",
        /// An evaporator's gas outlet − T_sat.
        Pinch "pinch" "K" "Pinch",
        /// T_sat − an evaporator's water inlet.
        Approach "approach" "K" "Approach to saturation",
        /// T_sat − cold outlet. It may be negative in a feedwater heater.
        Ttd "ttd" "K" "Terminal temperature difference",
        /// Drain temperature − cold inlet.
        Dca "dca" "K" "Drain cooler approach",
        /// Cold outlet − cold inlet.
        Tr "tr" "K" "Temperature rise",
        /// Absolute. As measured, or the saturation pressure at the exhaust temperature.
        BackPressure "back_pressure" "kPa" "Back-pressure",
        /// T_sat − hotwell temperature.
        Subcooling "subcooling" "K" "Condensate subcooling",
        /// A heater's TTD with each zone at its rated U, or a condenser's at `back_pressure_rated`.
        TtdRated "ttd_rated" "K" "TTD by the rating",
        /// A heater's DCA with each zone at its rated U.
        DcaRated "dca_rated" "K" "DCA by the rating",
        /// At the same duty and water, with the data sheet's clean U, else `u_clean`.
        BackPressureRated "back_pressure_rated" "kPa" "Back-pressure by the rating",
        /// The U by which a feedwater heater's cleanliness is judged.
        USurface "u_surface" "W/m2K" "U of the condensing surface",
        /// The heat passed in this zone of a feedwater heater.
        DutyDesuperheating "duty_desuperheating" "kW" "Duty, desuperheating zone",
        /// The heat passed in this zone of a feedwater heater.
        DutyCondensing "duty_condensing" "kW" "Duty, condensing zone",
        /// The heat passed in this zone of a feedwater heater.
        DutySubcooling "duty_subcooling" "kW" "Duty, subcooling zone",
        /// From the temperatures at the zone's two ends.
        LmtdDesuperheating "lmtd_desuperheating" "K" "LMTD, desuperheating zone",
        /// From the temperatures at the zone's two ends.
        LmtdCondensing "lmtd_condensing" "K" "LMTD, condensing zone",
        /// From the temperatures at the zone's two ends.
        LmtdSubcooling "lmtd_subcooling" "K" "LMTD, subcooling zone",
        /// Zone duty / (zone area × zone LMTD).
        UDesuperheating "u_desuperheating" "W/m2K" "U, desuperheating zone",
        /// Zone duty / (zone area × zone LMTD).
        UCondensing "u_condensing" "W/m2K" "U, condensing zone",
        /// Zone duty / (zone area × zone LMTD).
        USubcooling "u_subcooling" "W/m2K" "U, subcooling zone",
        /// Of this zone alone.
        EffectivenessDesuperheating "effectiveness_desuperheating" "" "Effectiveness, desuperheating zone",
        /// Of this zone alone.
        EffectivenessCondensing "effectiveness_condensing" "" "Effectiveness, condensing zone",
        /// Of this zone alone.
        EffectivenessSubcooling "effectiveness_subcooling" "" "Effectiveness, subcooling zone",
        /// `u` × the section's clean U / `u_clean`.
        USection1 "u_section_1" "W/m2K" "U, section 1",
        /// Of this section alone.
        NtuSection1 "ntu_section_1" "" "NTU, section 1",
        /// Of this section alone.
        EffectivenessSection1 "effectiveness_section_1" "" "Effectiveness, section 1",
        /// The section's duty / `duty`.
        ShareSection1 "share_section_1" "%" "Share of the duty, section 1",
        /// `u` × the section's clean U / `u_clean`.
        USection2 "u_section_2" "W/m2K" "U, section 2",
        /// Of this section alone.
        NtuSection2 "ntu_section_2" "" "NTU, section 2",
        /// Of this section alone.
        EffectivenessSection2 "effectiveness_section_2" "" "Effectiveness, section 2",
        /// The section's duty / `duty`.
        ShareSection2 "share_section_2" "%" "Share of the duty, section 2",
        /// `u` × the section's clean U / `u_clean`.
        USection3 "u_section_3" "W/m2K" "U, section 3",
        /// Of this section alone.
        NtuSection3 "ntu_section_3" "" "NTU, section 3",
        /// Of this section alone.
        EffectivenessSection3 "effectiveness_section_3" "" "Effectiveness, section 3",
        /// The section's duty / `duty`.
        ShareSection3 "share_section_3" "%" "Share of the duty, section 3",
        /// `u` × the section's clean U / `u_clean`.
        USection4 "u_section_4" "W/m2K" "U, section 4",
        /// Of this section alone.
        NtuSection4 "ntu_section_4" "" "NTU, section 4",
        /// Of this section alone.
        EffectivenessSection4 "effectiveness_section_4" "" "Effectiveness, section 4",
        /// The section's duty / `duty`.
        ShareSection4 "share_section_4" "%" "Share of the duty, section 4",
        /// As measured.
        HotPressureDrop "hot_pressure_drop" "kPa" "Hot side pressure drop",
        /// Friction and turning losses of clean tubes, without nozzles or static head.
        HotPressureDropClean "hot_pressure_drop_clean" "kPa" "Hot side pressure drop when clean",
        /// Measured / clean. A rising trend is a second sign of fouling.
        HotPressureDropRatio "hot_pressure_drop_ratio" "" "Hot side pressure drop over clean",
        /// As measured.
        ColdPressureDrop "cold_pressure_drop" "kPa" "Cold side pressure drop",
        /// Friction and turning losses of clean tubes, without nozzles or static head.
        ColdPressureDropClean "cold_pressure_drop_clean" "kPa" "Cold side pressure drop when clean",
        /// Measured / clean. A rising trend is a second sign of fouling.
        ColdPressureDropRatio "cold_pressure_drop_ratio" "" "Cold side pressure drop over clean",
        /// An air heater's gas out / gas in − 1, by mass.
        AirLeakage "air_leakage" "%" "Air leakage",
        /// The gas outlet, with the heat that the leaked air took added back.
        GasOutletNoLeak "gas_outlet_no_leak" "°C" "Gas outlet with no leakage",
        /// (gas inlet − `gas_outlet_no_leak`) / the air's rise.
        XRatio "x_ratio" "" "X-ratio",
        /// (gas inlet − `gas_outlet_no_leak`) / (gas inlet − air inlet).
        GasSideEfficiency "gas_side_efficiency" "%" "Gas-side efficiency",
        /// Fuel heat / the generator's output. With no fuel flow, it is `heat_rate_by_losses`.
        HeatRate "heat_rate" "kJ/kWh" "Heat rate",
        /// `turbine_heat_rate` / `boiler_efficiency`. It needs no fuel meter.
        HeatRateByLosses "heat_rate_by_losses" "kJ/kWh" "Heat rate by losses",
        /// 100 − the losses. Each loss is a share of the fuel's higher heating value.
        BoilerEfficiency "boiler_efficiency" "%" "Boiler efficiency",
        /// The heat in the dry flue gas.
        LossDryGas "loss_dry_gas" "%" "Dry gas loss",
        /// The latent and sensible heat in the water that burning forms.
        LossHydrogen "loss_hydrogen" "%" "Loss in water from hydrogen",
        /// The latent and sensible heat in the fuel's own water.
        LossFuelMoisture "loss_fuel_moisture" "%" "Loss in the fuel's moisture",
        /// The heat in the air's water.
        LossAirMoisture "loss_air_moisture" "%" "Loss in the air's moisture",
        /// The heat that the CO and the ash's carbon would have given.
        LossUnburnt "loss_unburnt" "%" "Loss in unburnt carbon and CO",
        /// From `casing_loss`.
        LossCasing "loss_casing" "%" "Casing loss",
        /// Of the gas that leaves the boiler.
        ExitGasTemperature "exit_gas_temperature" "°C" "Exit gas temperature",
        /// `exit_gas_temperature` − air inlet.
        ExitGasRise "exit_gas_rise" "K" "Exit gas above the air inlet",
        /// `heat_added` / the generator's output.
        TurbineHeatRate "turbine_heat_rate" "kJ/kWh" "Turbine heat rate",
        /// Enthalpy drop / isentropic drop. It includes the throttling in the valves, so it falls at part load.
        HpEfficiency "hp_efficiency" "%" "HP turbine efficiency",
        /// Enthalpy drop / isentropic drop.
        IpEfficiency "ip_efficiency" "%" "IP turbine efficiency",
        /// At the throttle. Gland leaks and blowdown are left out.
        MainSteamFlow "main_steam_flow" "kg/s" "Main steam flow",
        /// Out of the reheater. Gland leaks are left out.
        ReheatFlow "reheat_flow" "kg/s" "Reheat flow",
        /// What the boiler and the reheater add to the water and steam.
        HeatAdded "heat_added" "kW" "Heat added to the steam",
        /// As measured.
        MainSteamTemperature "main_steam_temperature" "°C" "Main steam temperature",
        /// As measured, absolute.
        MainSteamPressure "main_steam_pressure" "kPa" "Throttle pressure",
        /// As measured.
        ReheatTemperature "reheat_temperature" "°C" "Reheat temperature",
        /// Spray flow / main steam flow.
        SuperheaterSpray "superheater_spray" "%" "Superheater spray",
        /// Spray flow / main steam flow.
        ReheaterSpray "reheater_spray" "%" "Reheater spray",
        /// The unit's fuel heat, on which money is based. With no boiler it is `heat_added`, and money is then too low
        /// by the boiler's losses.
        HeatInput "heat_input" "kW" "The unit's heat input",
        /// Sensitivity × (measured − `ttd_rated` or `back_pressure_rated`). It shows what was dirty from the start.
        HeatRatePenaltyRated "heat_rate_penalty_rated" "%" "Heat rate lost against the rating",
        /// A sensitivity of a feedwater heater.
        PerTtd "heat_rate_per_ttd" "%/K" "Heat rate per K of TTD",
        /// A sensitivity of a feedwater heater.
        PerDca "heat_rate_per_dca" "%/K" "Heat rate per K of DCA",
        /// The cost of losing a feedwater heater's whole temperature rise.
        PerBypass "heat_rate_if_bypassed" "%" "Heat rate lost if it were out of service",
        /// A sensitivity of a condenser.
        PerBackPressure "heat_rate_per_back_pressure" "%/kPa" "Heat rate per kPa of back-pressure",
        /// A sensitivity of the boiler, and of each surface in its gas path. Later surfaces recover part of that K.
        PerGasOutlet "heat_rate_per_gas_outlet" "%/K" "Heat rate per K of gas outlet",
        /// A sensitivity of the boiler.
        PerExcessAir "heat_rate_per_excess_air" "%/%" "Heat rate per point of excess air",
        /// A sensitivity of the boiler.
        PerLoss "heat_rate_per_loss" "%/%" "Heat rate per point of boiler loss",
        /// A sensitivity of the turbine.
        PerMainSteamTemperature "heat_rate_per_main_steam_temperature" "%/K" "Heat rate per K of main steam",
        /// A sensitivity of the turbine.
        PerMainSteamPressure "heat_rate_per_main_steam_pressure" "%/kPa" "Heat rate per kPa of throttle pressure",
        /// A sensitivity of the turbine.
        PerReheatTemperature "heat_rate_per_reheat_temperature" "%/K" "Heat rate per K of reheat",
        /// A sensitivity of the turbine.
        PerSuperheaterSpray "heat_rate_per_superheater_spray" "%/%" "Heat rate per point of superheater spray",
        /// A sensitivity of the turbine.
        PerReheaterSpray "heat_rate_per_reheater_spray" "%/%" "Heat rate per point of reheater spray",
        /// A sensitivity of the turbine.
        PerHpEfficiency "heat_rate_per_hp_efficiency" "%/%" "Heat rate per point of HP efficiency",
        /// A sensitivity of the turbine.
        PerIpEfficiency "heat_rate_per_ip_efficiency" "%/%" "Heat rate per point of IP efficiency",
    }
    learnt {
        /// The U of this asset when clean, at these conditions. Compare it with `u`, or with a heater's `u_surface`.
        UExpected "u_expected" "W/m2K" "Expected U",
        /// In place of `u_expected`, for an asset with no area.
        UaExpected "ua_expected" "kW/K" "Expected UA",
        /// In place of `u_expected`, for an asset with no flow. It assumes that the flow at each load stays the same.
        NtuExpected "ntu_expected" "" "Expected NTU",
        /// The TTD of the clean asset.
        TtdExpected "ttd_expected" "K" "Expected TTD",
        /// The DCA of the clean heater.
        DcaExpected "dca_expected" "K" "Expected DCA",
        /// That of the clean condenser, at the same duty and water.
        BackPressureExpected "back_pressure_expected" "kPa" "Expected back-pressure",
        /// How much more heat the clean asset would pass, from the same inlets. Not for a condenser.
        LostDuty "lost_duty" "kW" "Duty lost to fouling",
        /// Measured / expected U, UA or NTU.
        Cleanliness "cleanliness" "" "Cleanliness",
        /// 1 / U − 1 / `u_expected`.
        FoulingResistance "fouling_resistance" "m2K/W" "Fouling resistance",
        /// The gas outlet − that of the clean surface, from the same inlets.
        ExtraGasOutlet "extra_gas_outlet" "K" "Gas outlet above that when clean",
        /// Sensitivity × (measured − expected), for an exchanger's TTD, back-pressure or gas outlet.
        HeatRatePenalty "heat_rate_penalty" "%" "Heat rate lost to fouling",
    }
}

impl Kpi {
    /// How many KPIs there are; `kpi as usize` is below it.
    pub const COUNT: usize = TABLE.len();

    /// The whole catalogue, in column order.
    pub fn all() -> impl Iterator<Item = Kpi> + Clone {
        TABLE.iter().map(|entry| entry.0)
    }

    /// For TTD, DCA and back-pressure, the learnt KPI that says what the clean asset would show.
    pub fn expected(self) -> Option<Kpi> {
        match self {
            Kpi::Ttd => Some(Kpi::TtdExpected),
            Kpi::Dca => Some(Kpi::DcaExpected),
            Kpi::BackPressure => Some(Kpi::BackPressureExpected),
            _ => None,
        }
    }

    pub fn parse(name: &str) -> Option<Kpi> {
        Self::all().find(|kpi| kpi.name() == name)
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The uom that values are served in; empty for a ratio.
    pub fn uom(self) -> &'static str {
        TABLE[self as usize].2
    }

    /// A short title for people.
    pub fn label(self) -> &'static str {
        TABLE[self as usize].3
    }

    /// How it is calculated.
    pub fn definition(self) -> &'static str {
        TABLE[self as usize].4.trim_start()
    }
}

impl fmt::Display for Kpi {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl Serialize for Kpi {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Kpi {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Kpi::parse(&name).ok_or_else(|| de::Error::custom(format!("`{name}` is not a KPI")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_leads_back_to_its_own_kpi() {
        for kpi in Kpi::all() {
            let json = serde_json::to_string(&kpi).unwrap();
            assert_eq!(serde_json::from_str::<Kpi>(&json).unwrap(), kpi);
        }
        assert_eq!(Kpi::parse("dutty"), None);
    }
}
