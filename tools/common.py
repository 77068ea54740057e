"""What the measuring scripts share: building the program, and running it once."""

import csv
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    exit_code: int
    result: dict[str, Any]  # the JSON; empty if there was none
    trace: list[dict[str, str]]
    seconds: float  # from the start of the process to its end
    mebibytes: float  # peak resident memory


def program() -> str:
    """The program in $MUC, or else a fresh release build."""
    if "MUC" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return os.environ.get("MUC", str(ROOT / "target/release/muc"))


def solve(muc: str, *arguments: object) -> Run:
    return run(muc, "solve", *arguments)


def run(muc: str, verb: object, *arguments: object) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        trace, began = Path(folder) / "trace.csv", time.monotonic()
        command = [muc, str(verb), "--json", "--trace", str(trace), *map(str, arguments)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            output = process.stdout.read() if process.stdout else b""
            _, status, usage = os.wait4(process.pid, 0)
        rows = list(csv.DictReader(trace.read_text().splitlines())) if trace.exists() else []
        seconds = time.monotonic() - began
        return Run(os.waitstatus_to_exitcode(status), json.loads(output or "{}"), rows, seconds, usage.ru_maxrss / 1024)


def network_and_model(sndlib: Path, problem: str) -> tuple[Path, str]:
    name, model = problem.split("--")
    return sndlib / "native" / f"{name}.txt", model


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|---" + "|--:" * (len(titles) - 1) + "|")
