"""Points most generated requests at things that exist, so that they get past the first 404 or 400."""

import random

import schemathesis

ASSETS = ["superheater", "economizer", "hp-heater", "condenser", "oil-cooler"]
TIMES = ["2025-01-01", "2025-03-09 14:00", "2025-06-30T05:00:00+07:00", "1760000400000", "1801-01-01", "9998-12-31"]
PLANT = '[site]\ntimezone = "UTC"\n[units.sim.tags]\n"GENERATOR LOAD" = "MW"\n'
DICE = random.Random(1)
REAL = {
    "asset": ASSETS,
    "unit": ["sim"],
    "tag": ["GENERATOR LOAD", "CW FLOW"],
    "kpi": ["duty", "u,cleanliness"],
    "kind": ["fouling", "sensor"],
    "load_point": ["minimum", "maximum"],
    "cursor": ["", "0", "-9223372036854775808", "9223372036854775807", "1740000000000_1", "9223372036854775807_-1"],
    "from": TIMES[:2] + TIMES[4:5],
    "to": TIMES[2:4] + TIMES[5:],
    "time": TIMES,
    "until": TIMES[3:],
    "updated_since": TIMES,
}


def before_call(context: schemathesis.HookContext, case: schemathesis.Case, **_: object) -> None:
    # A request that is wrong on purpose must stay wrong, but may be wrong about a real asset.
    is_positive = case.meta is not None and case.meta.generation.mode.is_positive
    # Import 1 is the year itself, without which little would be left to ask about.
    if str((case.path_parameters or {}).get("import")) == "1":
        case.path_parameters["import"] = 2
    if DICE.random() < 0.1:
        return
    for name, value in (case.path_parameters or {}).items():
        if "{id}" in case.path and name == "id" and not case.path.startswith("/api/v1/alerts"):
            if is_positive or case.query or case.body:
                case.path_parameters[name] = "sim" if "/units/" in case.path else DICE.choice(ASSETS)
        elif is_positive and isinstance(value, int):
            case.path_parameters[name] = DICE.randint(1, 4) + (name == "import")
    if not is_positive:
        return
    for fields in (case.query, case.body):
        if isinstance(fields, dict):
            for name in fields.keys() & REAL.keys():
                if isinstance(fields[name], str) and not (name == "kind" and fields is case.body):
                    fields[name] = DICE.choice(REAL[name])
    if case.path == "/api/v1/plant-file/edit" and isinstance(case.body, dict):
        case.body["text"] = PLANT
    elif case.path == "/api/v2/write":
        case.query["bucket"] = "sim"
        case.body = f"dcs GENERATOR\\ LOAD=150 1751000000{DICE.choice(['', '000', '000000000'])}\n{case.body or ''}"
    elif case.method == "POST" and case.path.endswith("/readings") and isinstance(case.body, str):
        case.body = f"Time,GENERATOR LOAD,CW FLOW\n2025-07-01 00:30,150,28000\n2025-07-01 01:30,{case.body}"


schemathesis.hook(before_call)
