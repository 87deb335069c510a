"""Heat transfer, pressure drop and exchanger relations from ht, and from fluids, which it brings with it."""

import math
from collections.abc import Iterator
from itertools import product

import fluids
import ht
from iapws import IAPWS97
from table import Row, write


def effectiveness() -> Iterator[Row]:
    """The hot stream has the smaller capacity."""
    arrangements = [
        ("counterflow", 1, "counterflow"),
        ("parallel", 1, "parallel"),
        ("shell-and-tube", 1, "S&T"),
        ("shell-and-tube", 2, "S&T"),
        ("shell-and-tube", 5, "S&T"),
        ("crossflow-unmixed", 1, "crossflow"),
        ("crossflow-hot-mixed", 1, "crossflow, mixed Cmin"),
        ("crossflow-cold-mixed", 1, "crossflow, mixed Cmax"),
    ]
    for (name, shells, theirs), ntu, ratio in product(arrangements, [0.05, 0.4, 1, 2.5, 6], [0.02, 0.3, 0.7, 0.999]):
        yield name, shells, ntu, ratio, ht.effectiveness_from_NTU(ntu, ratio, theirs, n_shell_tube=shells)


def corrections() -> Iterator[Row]:
    """F of shells in series, between inlets at 400 and 300 K. Equal changes are R = 1."""
    for shells, drop, rise in product([1, 2, 4], [5, 20, 40, 55], [5, 20, 40, 55]):
        yield shells, drop, rise, ht.F_LMTD_Fakheri(400, 400 - drop, 300, 300 + rise, shells)


def turbulent_tubes() -> Iterator[Row]:
    """ht takes the friction factor as given. Colebrook's is there to check Petukhov's."""
    for re, pr in product([4e3, 1e4, 5e4, 3e5, 1e6, 5e6], [0.7, 1.1, 5, 40, 150]):
        gnielinski = ht.turbulent_Gnielinski(re, pr, (0.79 * math.log(re) - 1.64) ** -2)
        heated, cooled = (ht.turbulent_Dittus_Boelter(re, pr, heating) for heating in (True, False))
        yield re, pr, gnielinski, heated, cooled, fluids.friction_factor(re, 0.0)


def laminar_tubes() -> Iterator[Row]:
    """With the thermal entrance."""
    for re, pr, length in product([20, 500, 2300], [0.7, 5, 300], [30, 1000]):
        yield re, pr, length, ht.laminar_entry_thermal_Hausen(re, pr, length, 1.0)


def annuli() -> Iterator[Row]:
    """ht has no annulus: this is its tube, times the factor of Petukhov and Roizen (1964) for the inner wall."""
    for re, pr, ratio in product([2e4, 1e5, 1e6], [0.7, 3, 20], [0.3, 0.5, 0.8]):
        yield re, pr, ratio, 0.86 * ratio**-0.16 * ht.turbulent_Gnielinski(re, pr, fluids.friction_factor(re, 0.0))


def zukauskas() -> Iterator[Row]:
    """ht calls a bank aligned if its pitches are equal. The Reynolds numbers avoid where Kalor blends two laws."""
    aligned = product(["aligned"], [2.0], [2.0], [5, 60, 1e3, 4e3, 1e5, 1e6])
    staggered = product(["staggered"], [2.0], [1.25, 2.6], [5, 300, 600, 1e3, 4e3, 1e5, 1e6])
    # Aligned banks from Re 100 to 1000 are left out: ht 1.2.0 has the exponent 0.05 there, in place of 0.5.
    for (layout, across, along, re), (pr, wall), rows in product(
        [*aligned, *staggered], [(0.71, 0.75), (5, 3)], [1, 3, 6, 13, 30]
    ):
        yield layout, across, along, rows, re, pr, wall, ht.Nu_Zukauskas_Bejan(re, pr, rows, along, across, wall)


def grimison() -> Iterator[Row]:
    """From ht's copy of the table itself, as its spline through the table swings wide between the entries."""
    tables = ht.conv_tube_bank
    pitches = list(enumerate(tables.Grimison_SL_aligned))
    cells = [
        ("aligned", across, along, tables.Grimison_C1_aligned[i][j], tables.Grimison_m_aligned[i][j])
        for (i, along), (j, across) in product(pitches, pitches)
    ]
    columns = (getattr(tables, f"Grimson_{name}_staggered") for name in ("ST", "SL", "C1", "m"))
    cells += [("staggered", across, along, c, m) for across, along, c, m in zip(*columns, strict=True)]
    for index, (layout, across, along, c, m) in enumerate(cells):
        rows = 1 + index % 9
        by_rows = (tables.Grimson_Nl_aligned if layout == "aligned" else tables.Grimson_Nl_staggered)[rows - 1]
        yield layout, across, along, rows, 9e3, 0.72, by_rows * 1.13 * c * 9e3**m * 0.72 ** (1 / 3)


def bank_drops() -> Iterator[Row]:
    """Velocity heads for each row, from Zukauskas's charts, which Kalor does not use."""
    for pitch, re in product([1.25, 1.5, 2.0, 2.5], [3e3, 1e4, 3e4, 1e5]):
        for layout, along in [("aligned", pitch), ("staggered", pitch * math.sqrt(0.75))]:
            yield layout, pitch, along, re, ht.dP_Zukauskas(re, 1, pitch, along, 1.0, 2.0, 1.0)


def shell_drops() -> Iterator[Row]:
    """Water in a 0.6 m shell. ht reads Kern's chart, where Kalor uses the usual fit to it."""
    for flow, spacing in product([3, 10, 30, 100], [0.15, 0.4]):
        yield flow, spacing, ht.dP_Kern(flow, 950, 3e-4, 0.6, spacing, 0.025, 0.019, 12, 2.5e-4)


def condensation() -> Iterator[Row]:
    """ht has Nusselt's vertical plate. A horizontal tube is the same as a plate 2.81 diameters high."""
    for kelvin, subcooling, diameter in product([305, 373, 450, 530], [0.5, 3, 10], [0.016, 0.03]):
        liquid, vapour = IAPWS97(T=kelvin, x=0), IAPWS97(T=kelvin, x=1)
        fluid = vapour.rho, liquid.rho, liquid.k, liquid.mu, (vapour.h - liquid.h) * 1e3
        yield kelvin, subcooling, diameter, ht.Nusselt_laminar(kelvin, kelvin - subcooling, *fluid, 2.81 * diameter)


def gauges() -> Iterator[Row]:
    """Birmingham Wire Gauge."""
    return ((gauge, 0.0254 * fluids.t_from_gauge(gauge, SI=False, schedule="BWG")) for gauge in range(4, 27))


def write_all() -> None:
    """Writes the tables."""
    write("effectiveness", "arrangement,shells,ntu,ratio,effectiveness", effectiveness())
    write("f_correction", "shells,drop,rise,f", corrections())
    write("turbulent_tube", "reynolds,prandtl,gnielinski,heated,cooled,friction", turbulent_tubes())
    write("laminar_tube", "reynolds,prandtl,length_ratio,nusselt", laminar_tubes())
    write("annulus", "reynolds,prandtl,ratio,nusselt", annuli())
    write("zukauskas", "layout,across,along,rows,reynolds,prandtl,wall_prandtl,nusselt", zukauskas())
    write("grimison", "layout,across,along,rows,reynolds,prandtl,nusselt", grimison())
    write("bank_drop", "layout,across,along,reynolds,heads", bank_drops())
    write("shell_drop", "flow,spacing,drop", shell_drops())
    write("condensation", "temperature,subcooling,diameter,film", condensation())
    write("bwg", "gauge,wall", gauges())
