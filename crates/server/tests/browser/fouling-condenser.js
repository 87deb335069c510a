// A simulated condenser that fouls for a month. Its alert becomes critical, and a thermometer sticks for some days.

import { startDaemon } from "./daemon.js";

const PLANT = `
[site]
name = "Harbour"
timezone = "Asia/Jakarta"

[limits]
cleanliness = { warn_below = 0.90, critical_below = 0.80 }

[units.one]
load = "LOAD"
baseline = ["2025-01-01", "2025-01-11"]
tags = { LOAD = "MW", "CW FLOW" = "m3/h", "CW IN" = "°C", "CW OUT" = "°C", VACUUM = "kPa" }

[assets.condenser]
unit = "one"
kind = "condenser"
name = "Main condenser"
tubes = { count = 10600, plugged = 106, passes = 2, outer_diameter = "33 mm", inner_diameter = "30.6 mm", length = "8 m", material = "aluminium-brass" }
hot = { pressure = "VACUUM" }
cold = { fluid = "seawater", inlet = "CW IN", outlet = "CW OUT", flow = "CW FLOW" }
`;

/** @param {number} row There are eight a day. */
function line(row) {
  const day = row / 8;
  const inlet = 28 + 0.8 * Math.sin(row * 0.8);
  const outlet = inlet + 7.6 + 0.03 * Math.sin(row * 2.3);
  const steam = outlet + 3.8 + 0.1 * Math.max(0, day - 20);
  const pressure = 0.61094 * Math.exp((17.625 * steam) / (steam + 243.04));
  const values = [195 + Math.sin(row), 28_700 + 40 * Math.cos(row), inlet, day > 13 && day < 16 ? 35.5 : outlet];
  const time = new Date(Date.UTC(2025, 0, 1, 3 * row)).toISOString().slice(0, 16);
  return [time, ...[...values, pressure].map((value) => value.toFixed(3))].join();
}

export async function startFoulingCondenser() {
  const daemon = await startDaemon(PLANT);
  const rows = Array.from({ length: 8 * 50 }, (_, row) => line(row));
  await daemon.api("/units/one/readings", ["time,LOAD,CW FLOW,CW IN,CW OUT,VACUUM", ...rows].join("\n"));
  await daemon.settle();
  return daemon;
}
