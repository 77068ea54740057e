"""A search, and the design that it ends with."""

from __future__ import annotations

import html
import json
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from . import _keywords, _muc
from ._call import Call
from ._edits import Edit, json_of, with_new_sites
from ._errors import InputError, warn
from ._graphs import graph_of
from ._keywords import Path
from ._network import Network
from ._records import Failure, Flow, InstalledLink, MetricChange, Order, Period, Step
from ._tables import modules_text

if TYPE_CHECKING:
    import networkx
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Progress:
    """How a search stands. Where nothing is bought, `cost` and `lower_bound` are of the peak usage in percent."""

    network: str
    stage: str
    seconds: float
    cost: float
    lower_bound: float
    step: Step | None
    _line: str = field(repr=False)

    def __str__(self) -> str:
        return self._line


Watcher = Callable[[Progress], object]


def callback_of(progress: Watcher | None) -> Callable[[str], object] | None:
    return None if progress is None else lambda text: progress(Progress(*json.loads(text)))


def search(job: _muc.Job, keywords: Mapping[str, Any], keys: Mapping[str, Hashable], progress: Watcher | None) -> Plan:
    """What is raised once there is a design has that as its `plan`, so that no search is lost."""
    report, error = job.solve(callback_of(progress))
    lasting = _keywords.Search.__annotations__.keys() - {"output", "trace"}
    plan = report and Plan(report, job, {key: value for key, value in keywords.items() if key in lasting}, keys)
    if error is not None:
        vars(error)["plan"] = plan
        raise error
    plan = cast(Plan, plan)
    if unmet := plan.unmet_demands:
        warn(plan.network.name, [f"not all demands are met ({len(unmet)} in `unmet_demands`): {unmet[0]}"])
    return plan


class Plan:
    """The best design that a search found. It has passed the independent check. `str` gives the program's summary."""

    def __init__(
        self, report: _muc.Report, job: _muc.Job, options: Mapping[str, Any], keys: Mapping[str, Hashable]
    ) -> None:
        """Use `muc.solve` or `muc.route`."""
        self._report, self._job, self._options, self._keys = report, job, options, keys

    def to_dict(self) -> dict[str, Any]:
        """All that `--json` prints."""
        return cast(dict[str, Any], json.loads(self._json))

    @cached_property
    def _json(self) -> str:
        return self._report.json()

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    @property
    def cost(self) -> float:
        """Of a plan over years, that of all years together."""
        return float(self._fields["cost"])

    @property
    def lower_bound(self) -> float:
        """It is proven that no design costs less. Where nothing is bought, it is zero."""
        return float(self._fields["lower_bound"] or 0)

    @property
    def optimality_gap_percent(self) -> float | None:
        """The most that it can lie above the optimum. None where nothing is bought."""
        return cast(float | None, self._fields["optimality_gap_percent"])

    @property
    def new_money(self) -> float:
        """What its orders cost."""
        return float(self._fields["new_money"] or 0)

    @property
    def peak_usage_percent(self) -> float:
        """Of the fullest link, in its worst state."""
        return self._report.peak_usage()

    @property
    def demand_scale(self) -> float | None:
        """Under a budget, the factor by which all demands can grow."""
        return cast(float | None, self._fields["demand_scale"])

    @property
    def stop_reason(self) -> str:
        """`optimal`, `finished`, `iteration_limit`, `time_limit` or `interrupted`."""
        return str(self._fields["stop_reason"])

    @cached_property
    def network(self) -> Network:
        """What it is a design of, with the edits and the growth."""
        return Network(self._report.network(), self._keys)

    @cached_property
    def links(self) -> list[InstalledLink]:
        """Those that have capacity. Over several years they are those of the last: see `year`."""
        return cast(list[InstalledLink], json.loads(self._report.links(None)))

    @cached_property
    def flows(self) -> list[Flow]:
        """How the traffic travels. Under periods, that of the busiest."""
        return cast(list[Flow], json.loads(self._report.flows(None)))

    @cached_property
    def failures(self) -> list[Failure]:
        """What each failure loses, the worst first. Under periods, each in its own worst."""
        return cast(list[Failure], json.loads(self._report.failures(None)))

    @property
    def unprotected(self) -> list[Failure]:
        """Under `where_possible`, the failures that no design survives."""
        return cast(list[Failure], self._fields["unprotected"])

    @cached_property
    def unmet_demands(self) -> list[str]:
        """Of a network that is only routed: the demands that have no path or break a limit, in words."""
        return self._report.unmet_demands()

    @property
    def orders(self) -> list[Order]:
        """What to order and what is given up, against what is owned and in all years together."""
        return cast(list[Order], self._fields["orders"] or [])

    @property
    def metric_changes(self) -> list[MetricChange]:
        """Under shortest-path routing, the interfaces to set."""
        return cast(list[MetricChange], self._fields.get("metric_changes", []))

    @property
    def periods(self) -> list[Period]:
        """Each period's traffic and peak, and the links that it sizes."""
        return cast(list[Period], self._fields.get("periods", []))

    @cached_property
    def steps(self) -> list[Step]:
        """The run that led to it."""
        return cast(list[Step], json.loads(self._report.steps()))

    def links_in(self, period: object) -> list[InstalledLink]:
        """With the loads of one period."""
        return self._in_period(self._report.links, period)

    def flows_in(self, period: object) -> list[Flow]:
        return self._in_period(self._report.flows, period)

    def failures_in(self, period: object) -> list[Failure]:
        return self._in_period(self._report.failures, period)

    def _in_period(self, records: Callable[[str], str], period: object) -> list[Any]:
        if (found := json.loads(records(str(period)))) is None:
            raise InputError(f"{self.network.name} has no period `{period}`")
        return cast(list[Any], found)

    def year(self, year: int) -> Plan:
        """The same plan, with the design of one of its years, counted from 1. Cost and orders stay those of all."""
        return Plan(self._report.year(year), self._job, self._options, self._keys)

    def what_if(self, *edits: Edit, progress: Watcher | None = None, **keywords: Unpack[_keywords.Search]) -> Plan:
        """Goes on from this design on the edited network, and compares the two. The rules and what is owned stay, and
        so do the keywords of the search, unless they are given anew."""
        options = {**self._options, **keywords}
        job = self._job.what_if(Call("solve", _keywords.Search, options), json_of(edits), self._report)
        warn(self.network.name, (note for note in job.notes() if note not in self._job.notes()))
        return search(job, options, with_new_sites(self._keys, edits), progress)

    def solution(self) -> str:
        """The text of an SNDlib solution file."""
        return self._report.solution()

    def save(self, path: Path, beside: Mapping[str, Plan] | None = None) -> None:
        """Writes what the extension asks for, as `--output` does. A report sets the named plans side by side."""
        self._report.save(path, [(name, plan._report) for name, plan in (beside or {}).items()])

    def to_networkx(self) -> networkx.Graph[Any]:
        """All nodes, and the links that have capacity, with the fields of `links`."""
        links = ({**link, "modules": modules_text(link["modules"])} for link in self.links)
        return graph_of(self.network.name, self.network.model, self.network.nodes, links, self._keys)

    def __str__(self) -> str:
        return self._report.summary()

    def __repr__(self) -> str:
        return f"<muc.Plan {self.network.name}: {self._report.headline()}>"

    def _repr_html_(self) -> str:
        return f'<pre>{html.escape(str(self))}</pre>\n<div style="max-width: 56rem">{self._report.map()}</div>'
