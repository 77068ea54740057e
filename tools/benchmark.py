#!/usr/bin/env python3
"""Run the problems of benchmark.tsv on one thread each, and print the tables of docs/benchmarks.md."""

import argparse
import csv
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean

from common import ROOT, Run, network_and_model, print_header, print_row, program, solve


def seconds_to_best(run: Run) -> float:
    return next(float(row["seconds"]) for row in run.trace if float(row["cost"]) <= run.result["cost"] * (1 + 1e-9))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sndlib", type=Path, help="the folder that holds native/NAME.txt")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--only", default="", help="the problems whose names hold this text")
    parser.add_argument("--variants", action="store_true", help="the problems with routing rules or survivability")
    args = parser.parse_args()
    muc, seeds = program(), range(1, args.seeds + 1)
    lines = (line for line in (ROOT / "tools/benchmark.tsv").read_text().splitlines() if not line.startswith("#"))
    rows = [row for row in csv.DictReader(lines, delimiter="\t") if args.only in row["problem"]]
    rows = [row for row in rows if bool(row["highs"]) != args.variants]

    def run(job: tuple[str, int]) -> Run:
        network, model = network_and_model(args.sndlib, job[0])
        return solve(muc, network, "-m", model, "-t", args.seconds, "--threads", args.threads, "--seed", job[1])

    peers = [] if args.variants else ["highs", "scip"]
    titles = ["Problem", "Reference", *(f"Seed {seed}" for seed in seeds), "Found after", "Bound", "MiB"]
    print_header(*titles, *["HiGHS", "SCIP"][: len(peers)])
    results = []
    with ThreadPoolExecutor(args.jobs) as pool:
        all_runs = pool.map(run, [(row["problem"], seed) for row in rows for seed in seeds])
        for row in rows:
            runs, reference = [next(all_runs) for _ in seeds], float(row["reference"])
            costs = [one.result["cost"] for one in runs] + [float(row[peer]) for peer in peers]
            bound = min(one.result["lower_bound"] for one in runs)
            gaps = [round(100 * (cost / reference - 1), 2) + 0.0 for cost in [*costs, bound]]
            cells = [f"{gap:.2f}%" if math.isfinite(gap) else "none" for gap in gaps]
            slowest, memory = max(map(seconds_to_best, runs)), max(one.mebibytes for one in runs)
            own = [*cells[: len(seeds)], f"{slowest:.1f} s", cells[-1], f"{memory:.0f}"]
            print_row(row["problem"], f"{reference:,.2f}".removesuffix(".00"), *own, *cells[len(seeds) : -1])
            results.append((row, runs))

    for place, seed in enumerate(seeds):
        found = [(row, runs[place].result) for row, runs in results]
        gaps = [100 * (result["cost"] / float(row["reference"]) - 1) for row, result in found]
        print(f"\nSeed {seed}: mean gap {mean(gaps):.3f}%, largest {max(gaps):.2f}%, of {len(found)} problems.")
        for row, result in found:
            name, cost, bound = row["problem"], result["cost"], result["lower_bound"]
            remarks = {
                "is under the reference": cost < float(row["reference"]) - 0.006,
                "is proven optimal": result["stop_reason"] == "optimal",
                "is over a peer's here": any(cost > float(row[peer]) + 0.006 for peer in peers),
                "is over a peer's elsewhere": cost > float(row["peers_elsewhere"] or "inf") + 0.006,
                "has a weak bound": bound < 0.995 * float(row["cutset_bound"] or 0),
                "has a bound ABOVE THE REFERENCE": bound > float(row["reference"]) + 0.006,
            }
            if any(remarks.values()):
                print(f"- {name}: {cost} {', '.join(remark for remark, holds in remarks.items() if holds)}")


if __name__ == "__main__":
    main()
