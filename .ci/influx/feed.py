"""Writes the double-pipe example with InfluxDB's client, and checks the KPIs and the errors that come back."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from influxdb_client import InfluxDBClient, Point, WritePrecision
from influxdb_client.client.write_api import SYNCHRONOUS
from influxdb_client.rest import ApiException

START = datetime(2024, 1, 1, tzinfo=UTC)
READINGS = {"WATER FLOW": 68, "WATER IN": 35.0, "WATER OUT": 75.0, "OIL IN": 110.0, "OIL OUT": 75.0}
# The textbook's answer for these readings, in W/m2K.
U = 320.0
ENVIRONMENT = {name: value for name, value in os.environ.items() if not re.match("KALOR_|DATABASE_URL", name)}


def row(minute: int, precision: str = WritePrecision.NS) -> Point:
    point = Point("dcs").tag("site", "work shop").time(START + timedelta(minutes=minute), precision)
    for tag, value in READINGS.items():
        point.field(tag, value)
    return point


def refusal(url: str, token: str, bucket: str, record: list[Point | str]) -> tuple[int, str]:
    with InfluxDBClient(url, token=token, org="any") as client:
        try:
            client.write_api(SYNCHRONOUS).write(bucket, record="\n".join(map(str, record)))
        except ApiException as error:
            return error.status, error.message
    raise AssertionError(f"{record} was accepted")


def write(url: str, token: str) -> int:
    """Gives the number of minutes that were written."""
    with InfluxDBClient(url, token=token, org="any", enable_gzip=True) as client:
        writer = client.write_api(SYNCHRONOUS)
        for minute, precision in enumerate([WritePrecision.NS, WritePrecision.US, WritePrecision.MS, WritePrecision.S]):
            writer.write("rig", record=row(minute, precision))
        at = START + timedelta(minutes=4)
        writer.write("rig", record=[Point("m").tag("tag", t).field("value", v).time(at) for t, v in READINGS.items()])
        with client.write_api() as in_batches:
            in_batches.write("rig", record=[row(minute) for minute in range(5, 2500)])

    status, message = refusal(url, token, "rig", [row(2500), "nonsense"])
    assert status == 422 and "line 2, `nonsense`" in message, (status, message)
    assert refusal(url, "wrong", "rig", [row(2501)])[0] == 401
    assert refusal(url, token, "other", [row(2501)])[0] == 403
    return 2501


def main(kalor: str, plant: Path, home: Path) -> None:
    def run(*words: str, token: str = "") -> subprocess.CompletedProcess[str]:
        environment = ENVIRONMENT | {"KALOR_TOKEN": token}
        return subprocess.run([kalor, *words], cwd=home, env=environment, check=True, capture_output=True, text=True)

    feeder = run("token", "create", "feed", "--role", "ingest", "--unit", "rig", "--data-dir", "data").stdout.strip()
    reader = run("token", "create", "look", "--role", "read", "--data-dir", "data").stdout.strip()
    serve = [kalor, "serve", "--config", str(plant), "--data-dir", "data", "--listen", "127.0.0.1:0"]
    with (home / "log").open("w") as log:
        daemon = subprocess.Popen(serve, cwd=home, env=ENVIRONMENT, stderr=log)
    try:
        while not (found := re.search(r"listening on (\S+)\n", (home / "log").read_text())):
            assert daemon.poll() is None, (home / "log").read_text()
            time.sleep(0.1)
        minutes, deadline = write(found[1], feeder), time.monotonic() + 300
        export = ["export", "kpis", "double-pipe", "--kpi", "u", "--format", "json", "--url", found[1]]
        while "still computing" in (exported := run(*export, token=reader)).stderr:
            assert time.monotonic() < deadline, "the daemon never caught up"
            time.sleep(0.2)
    finally:
        daemon.terminate()
        daemon.wait()

    points = json.loads(exported.stdout)["points"]
    times = [datetime.fromisoformat(point["time"]) for point in points]
    assert times == [START + timedelta(minutes=minute) for minute in range(minutes)], (len(times), times[:6])
    assert all(abs(point["u"] - U) < 1 for point in points), points[:6]
    print(f"{minutes} minutes written by influxdb-client came out with U = {points[0]['u']} W/m2K")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="kalor-influx-") as folder:
        # Under root Postgres runs as another user, who must be able to pass through.
        os.chmod(folder, 0o711)
        main(sys.argv[1], Path(sys.argv[2]).resolve(), Path(folder))
