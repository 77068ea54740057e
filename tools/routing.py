#!/usr/bin/env python3
"""Measure shortest-path routing on one thread. An independent judge confirms every design."""

import argparse
import csv
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from common import Run, network_and_model, print_header, print_row, program, run

LINK_MODELS = {"U": "undirected", "B": "bidirected", "D": "directed"}


def table(path: Path) -> list[dict[str, str]]:
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return list(csv.DictReader(lines, delimiter="\t"))


@dataclass
class Bench:
    muc: str
    data: Path
    seconds: float
    seeds: int

    def confirmed(self, command: list[object], network: Path, for_judge: list[object]) -> list[Run]:
        """One run for each seed. The judge must find its cost or its peak, and no loss."""
        runs = []
        for seed in range(1, self.seeds + 1):
            with tempfile.TemporaryDirectory() as folder:
                links = Path(folder) / "links.csv"
                limits = ["--threads", 1, "--time-limit", self.seconds, "--seed", seed, "--output", links]
                found = run(self.muc, command[0], network, *command[1:], *limits)
                judge = [sys.executable, self.data / "tools/ecmp.py", network, "--design", links, *for_judge]
                said = subprocess.run(list(map(str, judge)), capture_output=True, text=True, check=True).stdout
            cost, peak, lost = map(float, re.findall(r"\d[\d.e+-]*", said))
            if command[0] == "route":
                agrees = abs(peak - found.result["peak_usage_percent"]) < 1e-3
            else:
                agrees = abs(cost - found.result["cost"]) < 0.01 and peak <= 100.0001
            if lost > 0 or not agrees:
                sys.exit(f"{network.name}, seed {seed}: the judge disagrees: {said}")
            runs.append(found)
        return runs

    def tuned(self, stem: str, matrix: str, *options: object) -> list[Run]:
        network, demands = (self.data / "repetita" / f"{stem}{end}" for end in (".graph", f"{matrix}.demands"))
        command = ["route", "--demands", demands, "--tune", "--asymmetric-metrics", *options]
        command += ["--survivability", "none"]
        return self.confirmed(command, network, ["--demands", demands])


def mean_of(runs: list[Run], field: str) -> float:
    return float(mean(found.result[field] for found in runs))


def peaks(bench: Bench) -> None:
    print_header("Network", "Before", "Tabu search", "Plain annealing", "muc", "Bound")
    rows = []
    for row in table(bench.data / "repetita/reference.tsv"):
        runs = bench.tuned(f"zoo/{row['network']}", f".{row['matrix']}")
        own = [mean_of(runs, field) for field in ("peak_usage_percent", "peak_usage_bound_percent")]
        rows.append([float(row[column]) for column in ("before", "tabu", "trial")] + own)
        print_row(row["network"], *(f"{peak:.2f}" for peak in rows[-1]))
    print_row("Mean", *(f"{mean(column):.2f}" for column in zip(*rows, strict=True)))


def large(bench: Bench) -> None:
    print_header("Network", "Before", "Tuned", "Bound", "Metrics changed", "MiB", "Seconds to route")
    for name in ("rf1755", "rf6461", "rf1239"):
        stem = f"defo/{name}_real_hard"
        runs, path = bench.tuned(stem, ""), bench.data / "repetita" / stem
        routed = min(run(bench.muc, "route", f"{path}.graph", "--demands", f"{path}.demands").seconds for _ in range(3))
        figures = (f"{mean_of(runs, f'peak_usage{which}_percent'):.4f}" for which in ("_before", "", "_bound"))
        memory = max(found.mebibytes for found in runs)
        print_row(name, *figures, f"{mean_of(runs, 'metrics_changed'):.0f}", f"{memory:.0f}", f"{routed:.2f}")


def changes(bench: Bench) -> None:
    print_header("Most changes on Geant2012", "Peak")
    for most in (0, 1, 3, 5, 10):
        runs = bench.tuned("zoo/Geant2012", ".0000", "--max-metric-changes", most)
        print_row(most, f"{mean_of(runs, 'peak_usage_percent'):.2f}")


def costs(bench: Bench) -> None:
    print_header("Problem", "Usual practice", "Plain annealing", "muc", "Worst seed")
    rows = []
    for row in table(bench.data / "routing-trial.tsv"):
        network, model = network_and_model(bench.data / "sndlib", row["problem"])
        for_judge: list[object] = ["--links", LINK_MODELS[model[2]], *["--failures"] * model.endswith("S")]
        runs = bench.confirmed(["solve", "-m", model, "--routing", "ecmp"], network, for_judge)
        own = [mean_of(runs, "cost"), max(found.result["cost"] for found in runs)]
        rows.append(
            [100 * (cost / float(row["free"]) - 1) for cost in (float(row["usual"]), float(row["trial"]), *own)]
        )
        print_row(row["problem"], *(f"{above:.2f}" for above in rows[-1]))
    print_row("Mean", *(f"{mean(column):.2f}" for column in zip(*rows, strict=True)))


TABLES: dict[str, Callable[[Bench], None]] = {"peaks": peaks, "large": large, "changes": changes, "costs": costs}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    holds = "the folder that holds repetita/, sndlib/, routing-trial.tsv and the judge, tools/ecmp.py"
    parser.add_argument("data", type=Path, help=holds)
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    args = parser.parse_args()
    bench = Bench(program(), args.data, args.seconds, args.seeds)
    for name in args.tables:
        TABLES[name](bench)
        print()


if __name__ == "__main__":
    main()
