"""The program's commands. Each takes a `Network`, or a path or a bundled name as the program does."""

from __future__ import annotations

import html
import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from . import _keywords, _muc
from ._call import Call, is_path
from ._errors import warn, warn_of_lines
from ._keywords import Path
from ._network import Network
from ._plan import Plan, Watcher, callback_of, search
from ._records import Failure

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(network: Network | Path, *, progress: Watcher | None = None, **keywords: Unpack[_keywords.Solve]) -> Plan:
    """Finds the cheapest design. The keywords are the flags of `muc solve`, with `_` for `-`.

    `progress` is called after each step, and every few milliseconds of the deep search. If it raises `StopIteration`,
    the search ends with the best design so far. Ctrl-C raises as usual, and the exception has that design as `plan`.
    """
    return _search("solve", _keywords.Solve, network, keywords, progress)


def route(network: Network | Path, *, progress: Watcher | None = None, **keywords: Unpack[_keywords.Route]) -> Plan:
    """Routes a network as it stands on shortest paths, or with `tune` finds the metrics with the lowest peak usage."""
    return _search("route", _keywords.Route, network, keywords, progress)


def _search(command: str, known: type, network: object, keywords: Mapping[str, Any], progress: Watcher | None) -> Plan:
    job = _muc.Job.open(Call(command, known, keywords, _checked(network)))
    _tell(network, job.notes())
    return search(job, keywords, network._keys if isinstance(network, Network) else {}, progress)


def _checked(network: object) -> object:
    if isinstance(network, Network) or is_path(network):
        return network
    raise TypeError(f"a network is a muc.Network or a path, not {type(network).__name__}; see Network.from_networkx")


def _tell(network: object, notes: Iterable[str]) -> None:
    """A `Network` told its own when it was read."""
    name, told = (network.name, network.notes) if isinstance(network, Network) else (str(network), [])
    warn(name, (note for note in notes if note not in told))


def describe(network: Network | Path, **keywords: Unpack[_keywords.Problem]) -> str:
    """What was understood of a network, and what stands in a design's way."""
    return _muc.describe(Call("describe", _keywords.Problem, keywords, _checked(network)))


def export(network: Network | Path, output: Path, **keywords: Unpack[_keywords.Export]) -> None:
    """Writes the network (`.txt`, `.xml`, `.xlsx`, a folder), or the problem as a MIP (`.mps`, `.lp`)."""
    call = Call("export", _keywords.Export, keywords, _checked(network))
    call.give("output", output)
    warn_of_lines(_muc.export(call))


class Verdict:
    """What the independent check says of a solution. It is true if that is feasible, and `str` gives it in words."""

    def __init__(self, fields: dict[str, Any], text: str) -> None:
        """Use `muc.check`."""
        self._fields, self._text = fields, text
        self.feasible: bool = fields["feasible"]
        self.cost: float = fields["cost"]
        self.violations: list[str] = fields["violations"]
        self.failures: list[Failure] | None = fields["failures"]

    def to_dict(self) -> dict[str, Any]:
        """All that `--json` prints."""
        return dict(self._fields)

    def __bool__(self) -> bool:
        return self.feasible

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<muc.Verdict: {'feasible' if self else 'infeasible'}, cost {self.cost:,.2f}>"


def check(network: Network | Path, solution: Plan | Path, **keywords: Unpack[_keywords.Check]) -> Verdict:
    """Judges a plan or a solution file by the model and the rules that it names, unless keywords say otherwise."""
    fields, text, notes = _muc.check(Call("check", _keywords.Check, keywords, _checked(network), solution))
    _tell(network, notes)
    return Verdict(json.loads(fields), text)


class Bench:
    """The results of many runs. `str` gives the paper's tables."""

    def __init__(self, bench: _muc.Bench) -> None:
        """Use `muc.bench`."""
        self._bench = bench

    def to_dict(self) -> dict[str, Any]:
        """All that `--json` prints."""
        return cast(dict[str, Any], json.loads(self._json))

    @cached_property
    def _json(self) -> str:
        return self._bench.json()

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """A record for each run."""
        return cast(list[dict[str, Any]], self.to_dict()["rows"])

    @cached_property
    def summary(self) -> list[dict[str, Any]]:
        """A record for each problem and heuristic, with the means over the seeds and their standard deviations."""
        return cast(list[dict[str, Any]], self.to_dict()["summary"])

    def save(self, path: Path) -> None:
        """Writes `.csv`, `.json`, `.xlsx`, `.txt`, or `.html` with the paper's figures 6 to 8."""
        self._bench.save(path)

    def __str__(self) -> str:
        return self._bench.tables()

    def __repr__(self) -> str:
        return f"<muc.Bench of {len(self.rows)} runs>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def bench(
    *networks: Network | Path | Iterable[Network | Path],
    progress: Watcher | None = None,
    **keywords: Unpack[_keywords.Experiment],
) -> Bench:
    """Solves each network under each `model`, with each heuristic and seed. What Ctrl-C raises has the runs so far as
    `bench`."""
    lists = (of if isinstance(of, Iterable) and not is_path(of) else [of] for of in networks)
    named = [_checked(network) for of in lists for network in of]
    experiment = _muc.Experiment.open(Call("bench", _keywords.Experiment, keywords, *named))
    told = {(of.name, note) for of in named if isinstance(of, Network) for note in of.notes}
    warn("", (f"{name}: {note}" for name, note in dict.fromkeys(experiment.notes()) if (name, note) not in told))
    runs, error = experiment.solve(callback_of(progress))
    result = Bench(cast(_muc.Bench, runs))
    if error is not None:
        vars(error)["bench"] = result
        raise error
    return result
