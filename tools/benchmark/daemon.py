"""A daemon with a private Postgres in a temporary folder, on a loopback port."""

import json
import os
import re
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Any


@dataclass
class Daemon:
    binary: Path
    home: Path
    process: subprocess.Popen[bytes]
    port: int

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()

    def restart(self) -> "Daemon":
        """So that neither an earlier peak nor memory that was freed but kept hides what a request takes."""
        self.stop()
        self.process, self.port = start(self.binary, self.home)
        self.settle()
        Path(f"/proc/{self.process.pid}/clear_refs").write_text("5", encoding="utf-8")
        return self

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

    def send(self, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> tuple[int, bytes]:
        """The status and the body of any answer. `path` starts at the root."""
        connection = HTTPConnection("127.0.0.1", self.port, timeout=3600)
        try:
            connection.request("GET" if body is None else "POST", path, body, headers or {})
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def psql(self, statements: str) -> list[str]:
        """The command that runs these on its Postgres."""
        socket = str(self.home / "data" / "postgres")
        return ["psql", "-XAtq", "-h", socket, "-p", "5432", "-U", "kalor", "-d", "postgres", "-c", statements]

    def number(self, query: str) -> float:
        return float(subprocess.run(self.psql(query), capture_output=True, check=True).stdout)

    def settle(self) -> None:
        while (status := self.call("/status"))["pending"]:
            if status["failures"]:
                raise RuntimeError(status["failures"])
            time.sleep(0.05)

    def reload(self, plant: str) -> None:
        (self.home / "plant.toml").write_text(plant, encoding="utf-8")
        earlier = (self.home / "log").read_text(encoding="utf-8").count("reloaded")
        self.process.send_signal(signal.SIGHUP)
        await_line(self.process, self.home, f"(?s)(reloaded.*?){{{earlier + 1}}}")

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text(encoding="utf-8")
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    def processor_seconds(self) -> float:
        """The daemon's own, without Postgres's."""
        return _processor_seconds(self.process.pid, slice(11, 13))

    def all_processor_seconds(self) -> float:
        """The daemon's and its Postgres's, with those of the processes that have ended."""
        total, waiting = 0.0, [self.process.pid]
        while waiting:
            with suppress(FileNotFoundError, ProcessLookupError):
                total += _processor_seconds(pid := waiting.pop(), slice(11, 15))
                for children in Path(f"/proc/{pid}/task").glob("*/children"):
                    waiting += map(int, children.read_text(encoding="utf-8").split())
        return total

    def disk_bytes(self) -> int:
        """Without the write-ahead log, whose size does not grow with the data."""
        files = (file for file in (self.home / "data").rglob("*") if "pg_wal" not in file.parts)
        return sum(file.stat().st_size for file in files if file.is_file())


def _processor_seconds(pid: int, fields: slice) -> float:
    ticks = Path(f"/proc/{pid}/stat").read_text(encoding="utf-8").rsplit(")", 1)[1].split()[fields]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def await_line(process: subprocess.Popen[bytes], home: Path, pattern: str) -> re.Match[str]:
    while not (found := re.search(pattern, log := (home / "log").read_text(encoding="utf-8"))):
        if process.poll() is not None or "stays in force" in log:
            raise RuntimeError(log)
        time.sleep(0.01)
    return found


def start(binary: Path, home: Path) -> tuple[subprocess.Popen[bytes], int]:
    """Gives the process and its port."""
    command = [str(binary), "serve", "--config", "plant.toml", "--data-dir", "data", "--listen", "127.0.0.1:0"]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("KALOR_")}
    with (home / "log").open("wb") as log:
        process = subprocess.Popen(command, cwd=home, stderr=log, env=environment)
    return process, int(await_line(process, home, r"listening on http://127.0.0.1:(\d+)\s")[1])


@contextmanager
def running(binary: Path, plant: str) -> Iterator[Daemon]:
    with tempfile.TemporaryDirectory(prefix="kalor-benchmark-") as folder:
        home = Path(folder)
        # Under root Postgres runs as another user, who must be able to pass through.
        home.chmod(0o711)
        (home / "plant.toml").write_text(plant, encoding="utf-8")
        daemon = Daemon(binary, home, *start(binary, home))
        try:
            yield daemon
        finally:
            daemon.stop()
