"""The keywords. Each is the program's flag of the same name, which `muc solve --help` describes."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, Literal, Protocol, TypeAlias, TypedDict


class Design(Protocol):
    """A `Plan`."""

    def solution(self) -> str: ...


Path: TypeAlias = str | os.PathLike[str]
# A DataFrame, records, tuples, or a mapping: see the manual.
Table: TypeAlias = Iterable[Any]
# A link's or a demand's name, or its two ends.
Name: TypeAlias = str | tuple[Hashable, Hashable]
Failing: TypeAlias = Literal["links", "nodes", "groups"]
DemandOrder: TypeAlias = Literal["file", "largest", "smallest", "random"]
LinkLength: TypeAlias = Literal["cost", "hops", "km", "marginal"]
PromisingLink: TypeAlias = Literal["most-unused", "least-used", "most-saving", "random"]
Moves: TypeAlias = Literal["delete-first", "demand-first", "delete-only", "demand-only"]


class Completion(TypedDict, total=False):
    add_demands: Path | Table | None
    percentile: float | None
    gravity: float | None
    prices: Path | Table | None
    risks: Path | Table | None
    candidates: int | None
    merge_directions: bool
    column: str | Sequence[str] | Mapping[str, str] | None


class Reading(Completion, total=False):
    links: Literal["undirected", "bidirected", "directed"] | None
    demands: Path | Table | None


class Rules(Reading, total=False):
    capacities: Literal["modular", "single", "explicit", "linear"] | None
    setup_costs: bool
    routing: Literal["continuous", "integer", "single-path", "ecmp"] | None
    listed_paths: bool
    hop_limits: bool
    survivability: Literal["none", "dedicated", "shared", "unrestricted"] | None
    survive: Failing | Literal["nodes,groups"] | Sequence[Failing] | None
    where_possible: bool
    max_usage: float | None
    max_delay: float | None
    max_metric_changes: int | None
    asymmetric_metrics: bool
    budget: float | None
    years: int | None
    growth: float | None
    discount: float | None
    scale_demands: float | None
    forbid: Name | Iterable[Name] | None
    freeze: Name | Iterable[Name] | Mapping[Any, str] | None


class Problem(Rules, total=False):
    model: Path | None


class Limits(TypedDict, total=False):
    algorithm: Literal["wcs", "muc", "full"] | None
    time_limit: float | timedelta | None
    iterations: int | None
    threads: int | None
    output: Path | Sequence[Path] | None


class Search(Limits, total=False):
    seed: int | None
    demand_order: DemandOrder | None
    link_length: LinkLength | None
    promising_link: PromisingLink | None
    moves: Moves | None
    trace: Path | None


class Owned(TypedDict, total=False):
    start: Path | Design | None
    keep: bool
    no_keep: bool
    best_known: float | Path | Design | None


class Solve(Problem, Search, Owned, total=False):
    replay: Path | None


class Route(Solve, total=False):
    tune: bool
    paths: Name | Iterable[Name] | None


class Check(Problem, total=False):
    failures: bool


class Export(Problem, total=False):
    strong: bool


class Experiment(Rules, Limits, Owned, total=False):
    problems: Path | None
    model: Path | Sequence[Path] | None
    seeds: int | None
    seed: int | Sequence[int] | None
    demand_order: DemandOrder | Sequence[DemandOrder] | None
    link_length: LinkLength | Sequence[LinkLength] | None
    promising_link: PromisingLink | Sequence[PromisingLink] | None
    moves: Moves | Sequence[Moves] | None
