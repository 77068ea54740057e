"""General MIP solvers on the programs that `muc export` writes. They need `pip install highspy pyscipopt`."""

import importlib
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

NAMES = {"highs": "HiGHS", "scip": "SCIP"}
# A solver that is this many times over its limit, and a minute, is stopped and counts as having found nothing.
OVERRUN = 2


@dataclass
class Result:
    cost: float | None
    bound: float
    designs: list[tuple[float, float]]  # the seconds at which each was found, and its cost

    def proven(self) -> float | None:
        return self.cost and 100 * max(0.0, 1 - self.bound / self.cost)


def best_of_both(muc: str, peer: str, problem: list[object], seconds: float) -> Result:
    """The lower cost and the higher bound from the plain and the strong formulation, each on one thread."""
    costs, bounds, designs = [], [0.0], []
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "problem.mps")
        for flags in ([], ["--strong"]):
            export = [muc, "export", *map(str, problem), *flags, "-o", path]
            if subprocess.run(export, capture_output=True, check=False).returncode:
                continue
            command = [sys.executable, __file__, peer, path, str(seconds)]
            try:
                done = subprocess.run(command, stdout=subprocess.PIPE, timeout=60 + OVERRUN * seconds, check=True)
            except subprocess.TimeoutExpired:
                continue
            cost, bound, found = json.loads(done.stdout.splitlines()[-1])
            costs += [cost] if cost < 1e19 else []
            bounds.append(bound)
            designs += found
    return Result(min(costs, default=None), max(bounds), designs)


def run(peer: str, path: str, seconds: float) -> tuple[float, float, list[tuple[float, float]]]:
    if peer == "scip":
        model = importlib.import_module("pyscipopt").Model()
        model.hideOutput()
        model.readProblem(path)
        model.setParam("limits/time", seconds)
        model.setParam("limits/maxsol", 100_000)
        model.optimize()
        designs = [(model.getSolTime(design), model.getSolObjVal(design)) for design in model.getSols()]
        return model.getPrimalbound(), model.getDualbound(), designs
    solver = importlib.import_module("highspy").Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": seconds, "mip_rel_gap": 1e-6}.items():
        solver.setOptionValue(name, value)
    solver.readModel(path)
    designs = []
    solver.cbMipImprovingSolution.subscribe(
        lambda event: designs.append((event.data_out.running_time, event.data_out.objective_function_value))
    )
    solver.run()
    return solver.getInfo().objective_function_value, solver.getInfo().mip_dual_bound, designs


if __name__ == "__main__":
    print(json.dumps(run(sys.argv[1], sys.argv[2], float(sys.argv[3]))))
