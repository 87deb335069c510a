// Which assets make up a cycle, and in what order. It follows the keys by which the plant file links them.

import { byId, has } from "../../plant.js";

/**
 * A boiler, a turbine or both, with what they name. An inner list holds assets that stand side by side.
 * @typedef {{ boiler?: Asset, turbine?: Asset, condensers: Asset[], heaters: Asset[][], gasPath: Asset[][] }} Cycle
 */

/** What one key of an asset names, by place. @param {Asset[]} assets @param {Asset | undefined} asset @param {string} key */
export function named(assets, asset, key) {
  const links = asset?.links.filter((link) => link.key === key) ?? [];
  return [...new Set(links.map(({ place }) => place))].map((place) =>
    links.filter((link) => link.place === place).flatMap((link) => byId(assets, link.asset) ?? []),
  );
}

/** @param {Asset[]} assets Those of one unit. @returns {{ cycles: Cycle[], others: Asset[] }} */
export function arrange(assets) {
  const names = (/** @type {Asset} */ asset, /** @type {string[]} */ ...keys) =>
    asset.links.some(({ key }) => keys.includes(key));
  const boilers = assets.filter((asset) => names(asset, "turbine", "gas_path") || has(asset, "boiler_efficiency"));
  const turbines = assets.filter(
    (asset) => names(asset, "heaters", "condenser") || asset.inputs.some(({ key }) => key.startsWith("main_steam.")),
  );
  const cycle = (/** @type {Asset | undefined} */ boiler, /** @type {Asset | undefined} */ turbine) => ({
    boiler,
    turbine,
    condensers: named(assets, turbine, "condenser").flat(),
    heaters: named(assets, turbine, "heaters"),
    gasPath: named(assets, boiler, "gas_path"),
  });
  const fired = boilers.map((boiler) => cycle(boiler, named(assets, boiler, "turbine").flat()[0]));
  const unfired = turbines.filter((turbine) => !fired.some((other) => other.turbine === turbine));
  const cycles = [...fired, ...unfired.map((turbine) => cycle(undefined, turbine))];
  const placed = cycles.flatMap((cycle) => Object.values(cycle).flat(2));
  return { cycles, others: assets.filter((asset) => !placed.includes(asset)) };
}
