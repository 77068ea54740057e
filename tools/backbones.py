"""Large networks: TopoHub's backbones, with prices by distance and seeded random demands."""

import json
import random
from collections.abc import Iterator
from pathlib import Path

SEED = 7
# The topology, the number of demands, and the largest of them.
BACKBONES = [("TataNld", 5_000, 0.4), ("europe_nosc", 5_000, 1.0), ("europe_nosc", 100_000, 0.1)]


def write_all(topohub: Path, folder: Path) -> Iterator[tuple[str, Path]]:
    """Yields each network's size in words, and its file."""
    for name, demands, largest in BACKBONES:
        topology, rng = json.loads((topohub / f"{name}.json").read_text()), random.Random(SEED)
        sites = [f"N{node['id']}" for node in topology["nodes"]]
        path = folder / f"{name}-{demands}.txt"
        with path.open("w") as file:
            print("NODES (", *sites, ")", "LINKS (", sep="\n", file=file)
            for number, link in enumerate(topology["edges"]):
                small, large = round(1000 + 2 * link["dist"]), round(4000 + 6 * link["dist"])
                ends = f"N{link['source']} N{link['target']}"
                print(f"L{number} ( {ends} ) 0 0 0 0 ( 10 {small} 100 {large} )", file=file)
            print(")", "DEMANDS (", sep="\n", file=file)
            for number in range(demands):
                source, target = rng.sample(sites, 2)
                print(f"D{number} ( {source} {target} ) 1 {rng.uniform(0.01, largest):.2f} UNLIMITED", file=file)
            print(")", file=file)
        yield f"{len(sites)}, {len(topology['edges'])}, {demands:,}", path
