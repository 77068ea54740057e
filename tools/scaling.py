#!/usr/bin/env python3
"""Measure time and memory on made-up networks of 1, 3 and 10 times the size of germany50, and one with more demands."""

import argparse
import math
import random
import tempfile
from itertools import combinations
from pathlib import Path

from common import print_header, print_row, program, solve

SIZES = [(50, 88, 662), (150, 264, 1986), (500, 880, 6620), (500, 1000, 20000)]


def network_text(nodes: int, links: int, demands: int) -> str:
    """Random points, each joined to its nearest earlier one, then the shortest other links, and random demands."""
    rng = random.Random(nodes)
    points = [(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(nodes)]

    def length(pair: tuple[int, int]) -> float:
        return math.dist(points[pair[0]], points[pair[1]])

    pairs = list(combinations(range(nodes), 2))
    tree = [min(((other, node) for other in range(node)), key=length) for node in range(1, nodes)]
    offered = list(dict.fromkeys(tree + sorted(pairs, key=length)))[:links]
    lines = ["NODES (", *(f"N{node} ( {x:.1f} {y:.1f} )" for node, (x, y) in enumerate(points)), ")", "LINKS ("]
    for number, (a, b) in enumerate(offered):
        price = round(100 + 3 * length((a, b)))
        lines.append(f"L{number} ( N{a} N{b} ) 0 0 0 0 ( 40 {price} 160 {3 * price} )")
    lines += [")", "DEMANDS ("]
    lines += [f"D{a}_{b} ( N{a} N{b} ) 1 {rng.randint(1, 6)} UNLIMITED" for a, b in rng.sample(pairs, demands)]
    return "\n".join([*lines, ")", ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--keep", type=Path, help="write the networks to this folder, and leave them there")
    args = parser.parse_args()
    muc = program()
    print_header("Nodes, links, demands", "First design", "MUC", "Whole process", "MiB", "Saved on WCS", "From optimal")
    with tempfile.TemporaryDirectory() as scratch:
        for size in SIZES:
            network = Path(args.keep or scratch) / f"random-{size[0]}-{size[2]}.txt"
            network.write_text(network_text(*size))
            run = solve(muc, network, "--time-limit", args.seconds)
            first, second = run.result["stages"][:2]
            times = [f"{seconds:.2f} s" for seconds in (first["seconds"], second["seconds"], run.seconds)]
            shares = [100 * (1 - run.result["cost"] / first["cost"]), run.result["optimality_gap_percent"]]
            print_row(", ".join(map(str, size)), *times, f"{run.mebibytes:.0f}", *(f"{share:.1f}%" for share in shares))


if __name__ == "__main__":
    main()
