"""A daemon with a private Postgres in a temporary folder, on a loopback port."""

import json
import os
import re
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Any


@dataclass
class Daemon:
    process: subprocess.Popen[bytes]
    home: Path
    port: int

    def call(self, path: str, body: bytes | Iterable[bytes] | None = None) -> dict[str, Any]:
        connection = HTTPConnection("127.0.0.1", self.port, timeout=3600)
        try:
            connection.request("GET" if body is None else "POST", "/api/v1" + path, body)
            response = connection.getresponse()
            reply: dict[str, Any] = json.load(response)
        finally:
            connection.close()
        if response.status != 200:
            raise RuntimeError(f"{path} gave {response.status}: {reply}")
        return reply

    def settle(self) -> None:
        while (status := self.call("/status"))["pending"]:
            if status["failures"]:
                raise RuntimeError(status["failures"])
            time.sleep(0.05)

    def reload(self, plant: str) -> None:
        (self.home / "plant.toml").write_text(plant, encoding="utf-8")
        self.process.send_signal(signal.SIGHUP)
        await_line(self.process, self.home, "reloaded")

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text(encoding="utf-8")
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    def processor_seconds(self) -> float:
        """The daemon's own, without Postgres's."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text(encoding="utf-8").rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def disk_bytes(self) -> int:
        """Without the write-ahead log, whose size does not grow with the data."""
        files = (file for file in (self.home / "data").rglob("*") if "pg_wal" not in file.parts)
        return sum(file.stat().st_size for file in files if file.is_file())


def await_line(process: subprocess.Popen[bytes], home: Path, pattern: str) -> re.Match[str]:
    while not (found := re.search(pattern, log := (home / "log").read_text(encoding="utf-8"))):
        if process.poll() is not None or "stays in force" in log:
            raise RuntimeError(log)
        time.sleep(0.01)
    return found


@contextmanager
def running(binary: Path, plant: str) -> Iterator[Daemon]:
    with tempfile.TemporaryDirectory(prefix="kalor-benchmark-") as folder:
        home = Path(folder)
        # Under root Postgres runs as another user, who must be able to pass through.
        home.chmod(0o711)
        (home / "plant.toml").write_text(plant, encoding="utf-8")
        command = [str(binary), "serve", "--config", "plant.toml", "--data-dir", "data", "--listen", "127.0.0.1:0"]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("KALOR_")}
        with (home / "log").open("wb") as log:
            process = subprocess.Popen(command, cwd=home, stderr=log, env=environment)
        try:
            yield Daemon(process, home, int(await_line(process, home, r"listening on http://127.0.0.1:(\d+)\s")[1]))
        finally:
            process.terminate()
            process.wait()
