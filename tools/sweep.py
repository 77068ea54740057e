#!/usr/bin/env python3
"""Solve each of SNDlib's official problems briefly, check what is written, and count how they end."""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import network_and_model, program, solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sndlib", type=Path, help="the folder that holds problems.txt and native/NAME.txt")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--patience", type=float, default=20, help="seconds, where the first try finds no design")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--only", default="", help="the problems whose names hold this text")
    parser.add_argument("--checker", help="a script that takes NETWORK MODEL SOLUTION and prints the cost last")
    args = parser.parse_args()
    muc = program()

    def outcome(problem: str) -> tuple[str, object]:
        network, model = network_and_model(args.sndlib, problem)
        with tempfile.TemporaryDirectory() as folder:
            solution = Path(folder) / "solution.txt"
            for seconds in (args.seconds, args.patience):
                first_only = ["--algorithm", "wcs"] if seconds > args.seconds else []
                run = solve(muc, network, "-m", model, "-t", seconds, "--threads", 1, "-o", solution, *first_only)
                if run.result.get("stop_reason") != "no_design_found":
                    break
            if run.exit_code not in (0, 1):
                return "FAULT", f"exit code {run.exit_code}"
            if run.exit_code == 1:
                return run.result["stop_reason"], run.result["message"]
            if args.checker:
                command = [sys.executable, args.checker, str(network), model, str(solution)]
                check = subprocess.run(command, capture_output=True, text=True, check=False)
                if check.returncode or abs(float(check.stdout.split()[-1]) - run.result["cost"]) > 0.011:
                    return "FAULT", f"{run.result['cost']}, but: {check.stdout.strip()} {check.stderr.strip()}"
            late = " (late)" if seconds > args.seconds else ""
            return "design" + late, f"{run.result['cost']}\t{run.result['lower_bound']}\t{run.result['seconds']:.2f}"

    problems = [name for name in (args.sndlib / "problems.txt").read_text().split() if args.only in name]
    totals: Counter[str] = Counter()
    with ThreadPoolExecutor(args.jobs) as pool:
        for problem, (kind, detail) in zip(problems, pool.map(outcome, problems)):
            print(problem, kind, detail, sep="\t", flush=True)
            totals[kind] += 1
    print(dict(totals), file=sys.stderr)
    sys.exit("FAULT" in totals)


if __name__ == "__main__":
    main()
