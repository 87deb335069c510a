"""Whole exchangers worked out with CoolProp and ht: those of crates/plant/tests/data/ratings.toml."""

import json
from dataclasses import dataclass
from math import exp, hypot, log, pi
from pathlib import Path

import ht
from CoolProp.CoolProp import PropsSI
from fluids import friction_factor

OUTPUT = Path(__file__).parents[2] / "crates/plant/tests/data/ratings.json"
ZERO = 273.15


@dataclass
class State:
    """A fluid's properties at one temperature."""

    density: float
    viscosity: float
    conductivity: float
    prandtl: float


def state(celsius: float, pascals: float = 101325, fluid: str = "Water") -> State:
    """A single-phase state."""
    return State(*(PropsSI(key, "T", celsius + ZERO, "P", pascals, fluid) for key in ("D", "V", "L", "Prandtl")))


def enthalpy(celsius: float, pascals: float = 101325) -> float:
    """Of water or steam, in J/kg."""
    return float(PropsSI("H", "T", celsius + ZERO, "P", pascals, "Water"))


@dataclass
class Tubes:
    """The tubes of one pass."""

    count: float
    outer: float
    inner: float
    conductivity: float

    def flux(self, flow: float) -> float:
        """Mass flux in the bores."""
        return flow / (self.count * pi * self.inner**2 / 4)

    def film(self, flow: float, fluid: State) -> float:
        """By Gnielinski."""
        reynolds = self.flux(flow) * self.inner / fluid.viscosity
        nusselt = ht.turbulent_Gnielinski(reynolds, fluid.prandtl, friction_factor(reynolds))
        return float(nusselt * fluid.conductivity / self.inner)

    def u(self, inside: float, outside: float) -> float:
        """On the outside area."""
        wall = self.outer * log(self.outer / self.inner) / (2 * self.conductivity)
        return 1 / (self.outer / self.inner / inside + wall + 1 / outside)

    def condensing(self, pascals: float, heat_flux: float, rows: int) -> float:
        """Nusselt's film with Kern's row effect, by iteration on its temperature difference."""
        density, viscosity, conductivity, liquid = (PropsSI(key, "P", pascals, "Q", 0, "Water") for key in "DVLH")
        vapour_density, vapour = (PropsSI(key, "P", pascals, "Q", 1, "Water") for key in "DH")
        group = 9.81 * density * (density - vapour_density) * conductivity**3 * (vapour - liquid) / viscosity
        film = 1e4
        for _ in range(30):
            film = 0.728 * (group * film / (self.outer * heat_flux)) ** 0.25 * rows ** (-1 / 6)
        return film


@dataclass
class Shell:
    """A baffled shell with a square pitch."""

    bore: float
    spacing: float
    pitch: float
    tube: float

    def kern(self, flow: float, fluid: State, wall: State, baffles: int = 0) -> tuple[float, float]:
        """The film coefficient, and the pressure drop in kPa."""
        diameter = 4 * (self.pitch**2 - pi * self.tube**2 / 4) / (pi * self.tube)
        flux = flow / (self.bore * (self.pitch - self.tube) * self.spacing / self.pitch)
        reynolds, by_wall = flux * diameter / fluid.viscosity, (fluid.viscosity / wall.viscosity) ** 0.14
        film = 0.36 * reynolds**0.55 * fluid.prandtl ** (1 / 3) * by_wall * fluid.conductivity / diameter
        heads = exp(0.576 - 0.19 * log(reynolds)) * self.bore * (baffles + 1) / (diameter * by_wall)
        return film, heads * flux**2 / (2 * fluid.density) / 1e3


def shell_and_tube() -> dict[str, float]:
    """Water to water, with 20 of 600 tubes plugged."""
    tubes, shell = Tubes(290, 0.019, 0.017, 22), Shell(0.7, 0.45, 0.025, 0.019)
    cold, hot, wall = state(27), state(53), 40.0
    for _ in range(10):
        outside, shell_drop = shell.kern(100, hot, state(wall), 12)
        clean = tubes.u(tubes.film(140, cold), outside)
        wall = 53 - clean * (53 - 27) / outside
    friction = friction_factor(tubes.flux(140) * 0.017 / cold.viscosity)
    correction = ht.F_LMTD_Fakheri(60, 46, 22, 32, 1)
    return {
        "f_correction": correction,
        "u": 140 * (enthalpy(32) - enthalpy(22)) / (correction * ht.LMTD(60, 46, 22, 32) * 580 * pi * 0.019 * 6),
        "u_clean": clean,
        "hot_pressure_drop_clean": shell_drop,
        "cold_pressure_drop_clean": 2 * (friction * 6 / 0.017 + 4) * tubes.flux(140) ** 2 / (2 * cold.density) / 1e3,
    }


def double_pipe() -> dict[str, float]:
    """Hot water inside, by Dittus-Boelter."""
    tubes, hot, cold, gap = Tubes(1, 0.033, 0.027, 50), state(70), state(30), 0.052 - 0.033
    nusselt = ht.turbulent_Dittus_Boelter(tubes.flux(1) * 0.027 / hot.viscosity, hot.prandtl, heating=False)
    reynolds = 2 / (pi * (0.052**2 - 0.033**2) / 4) * gap / cold.viscosity
    # Petukhov and Roizen's factor for heat that passes through the inner wall only.
    around = ht.turbulent_Gnielinski(reynolds, cold.prandtl, friction_factor(reynolds)) * 0.86 * (33 / 52) ** -0.16
    return {"u_clean": tubes.u(nusselt * hot.conductivity / 0.027, around * cold.conductivity / gap)}


def bank() -> dict[str, float]:
    """Air over a staggered bank whose narrowest gap is the diagonal."""
    tubes, air, wall = Tubes(120, 0.045, 0.036, 44), state(395, fluid="Air"), state(265, fluid="Air")
    flux = 130 / 40 * 0.08 / (2 * (hypot(0.041, 0.04) - 0.045))
    nusselt = ht.Nu_Zukauskas_Bejan(flux * 0.045 / air.viscosity, air.prandtl, 24, 0.041, 0.08, wall.prandtl)
    return {"u_clean": tubes.u(tubes.film(125, state(262.5, 18e6)), nusselt * air.conductivity / 0.045)}


def condenser() -> dict[str, float]:
    """Two passes of fresh water."""
    tubes, area = Tubes(7000, 0.025, 0.023, 100), 14000 * pi * 0.025 * 9
    duty = 6000 * (enthalpy(38) - enthalpy(28))
    clean = tubes.u(tubes.film(6000, state(33)), tubes.condensing(8e3, duty / area, 16))
    saturation = 28 + 10 / ht.effectiveness_from_NTU(clean * area * 10 / duty, 0, "boiler")
    return {"u_clean": clean, "back_pressure_rated": PropsSI("P", "T", saturation + ZERO, "Q", 0, "Water") / 1e3}


def heater() -> dict[str, float]:
    """Three zones, split at saturation and rated from their geometry."""
    steam, feed, tubes = 3.3e6, 15e6, Tubes(800, 0.016, 0.0126, 50)
    saturation = PropsSI("T", "P", steam, "Q", 0, "Water") - ZERO
    liquid, vapour = (PropsSI("H", "P", steam, "Q", quality, "Water") for quality in (0, 1))
    duty = 180 * (enthalpy(239, feed) - enthalpy(190, feed))
    drawn = duty / (enthalpy(330, steam) - enthalpy(196, steam))
    duties = [drawn * heat for heat in (enthalpy(330, steam) - vapour, vapour - liquid, liquid - enthalpy(196, steam))]
    borders = (enthalpy(239, feed) - duties[0] / 180, enthalpy(190, feed) + duties[2] / 180)
    water = [239, *(PropsSI("T", "H", border, "P", feed, "Water") - ZERO for border in borders), 190]
    shell = [330, saturation, saturation, 196]
    wet_wall, drain_wall = state(saturation + 0.01, steam), state((water[2] + 190) / 2, steam)
    outside = [
        Shell(1.1, 0.6, 0.021, 0.016).kern(drawn, state((330 + saturation) / 2, steam), wet_wall)[0],
        tubes.condensing(steam, duties[1] / 560, 10),
        Shell(1.1, 0.25, 0.021, 0.016).kern(drawn, state((196 + saturation) / 2, steam), drain_wall)[0],
    ]
    values = {"hot_flow": drawn, "u_clean": 0.0}
    for at, (zone, area) in enumerate({"desuperheating": 80, "condensing": 560, "subcooling": 90}.items()):
        values[f"duty_{zone}"] = duties[at] / 1e3
        values[f"u_{zone}"] = duties[at] / (area * ht.LMTD(shell[at], shell[at + 1], water[at + 1], water[at]))
        inside = tubes.film(180, state((water[at] + water[at + 1]) / 2, feed))
        values["u_clean"] += tubes.u(inside, outside[at]) * area / 730
    return values


def write_all() -> None:
    """Each asset's values, by its id."""
    assets = {
        rating.__name__.replace("_", "-"): {kpi: float(f"{value:.6g}") for kpi, value in rating().items()}
        for rating in (shell_and_tube, double_pipe, bank, condenser, heater)
    }
    OUTPUT.write_text(json.dumps(assets, indent=1) + "\n")
