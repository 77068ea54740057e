"""The keywords. Each is the program's flag of the same name, which `muc solve --help` describes.

This file is generated from the flags in src/request. To renew it, run `RENEW_KEYWORDS=1 cargo test --lib keywords`.
"""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, Protocol, TypeAlias, TypedDict, TypeVar


class Design(Protocol):
    """A `Plan`."""

    def solution(self) -> str: ...


T = TypeVar("T")
Several: TypeAlias = T | Iterable[T]
Path: TypeAlias = str | os.PathLike[str]
# A DataFrame, records, tuples, or a mapping: see the manual.
Table: TypeAlias = Iterable[Any]
# A link's or a demand's name, or its two ends.
Name: TypeAlias = str | tuple[Hashable, Hashable]


class Completion(TypedDict, total=False):
    risks: Path | Table | None
    prices: Path | Table | None
    gravity: float | None
    candidates: int | None
    merge_directions: bool
    column: Several[str] | Mapping[str, str] | None
    percentile: float | None
    add_demands: Path | Table | None


class Reading(Completion, total=False):
    links: Literal["undirected", "bidirected", "directed"] | None
    demands: Path | Table | None


class Problem(Reading, total=False):
    model: Path | None
    capacities: Literal["modular", "single", "explicit", "linear"] | None
    setup_costs: bool
    routing: Literal["continuous", "integer", "single-path", "ecmp"] | None
    listed_paths: bool
    hop_limits: bool
    survivability: Literal["none", "dedicated", "shared", "unrestricted"] | None
    survive: Several[Literal["links", "nodes", "groups"]] | Literal["nodes,groups"] | None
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
    forbid: Several[Name] | None
    freeze: Several[Name] | Mapping[Any, str] | None


class Search(TypedDict, total=False):
    output: Several[Path] | None
    trace: Path | None
    algorithm: Literal["wcs", "muc", "full"] | None
    time_limit: float | timedelta | None
    iterations: int | None
    seed: int | None
    threads: int | None
    demand_order: Literal["file", "largest", "smallest", "random"] | None
    link_length: Literal["cost", "hops", "km", "marginal"] | None
    promising_link: Literal["most-unused", "least-used", "most-saving", "random"] | None
    moves: Literal["delete-first", "demand-first", "delete-only", "demand-only"] | None


class Solve(Problem, total=False):
    output: Several[Path] | None
    trace: Path | None
    replay: Path | None
    algorithm: Literal["wcs", "muc", "full"] | None
    time_limit: float | timedelta | None
    iterations: int | None
    seed: int | None
    threads: int | None
    start: Path | Design | None
    keep: bool
    no_keep: bool
    best_known: float | Path | Design | None
    demand_order: Literal["file", "largest", "smallest", "random"] | None
    link_length: Literal["cost", "hops", "km", "marginal"] | None
    promising_link: Literal["most-unused", "least-used", "most-saving", "random"] | None
    moves: Literal["delete-first", "demand-first", "delete-only", "demand-only"] | None


class Route(Solve, total=False):
    tune: bool
    paths: Several[Name] | None


class Check(Problem, total=False):
    failures: bool


class Export(Problem, total=False):
    strong: bool


class Experiment(Reading, total=False):
    problems: Path | None
    seeds: int | None
    output: Several[Path] | None
    algorithm: Literal["wcs", "muc", "full"] | None
    time_limit: float | timedelta | None
    iterations: int | None
    seed: Several[int] | None
    threads: int | None
    start: Path | Design | None
    keep: bool
    no_keep: bool
    best_known: float | Path | Design | None
    demand_order: Several[Literal["file", "largest", "smallest", "random"]] | None
    link_length: Several[Literal["cost", "hops", "km", "marginal"]] | None
    promising_link: Several[Literal["most-unused", "least-used", "most-saving", "random"]] | None
    moves: Several[Literal["delete-first", "demand-first", "delete-only", "demand-only"]] | None
    model: Several[Path] | None
    capacities: Literal["modular", "single", "explicit", "linear"] | None
    setup_costs: bool
    routing: Literal["continuous", "integer", "single-path", "ecmp"] | None
    listed_paths: bool
    hop_limits: bool
    survivability: Literal["none", "dedicated", "shared", "unrestricted"] | None
    survive: Several[Literal["links", "nodes", "groups"]] | Literal["nodes,groups"] | None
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
    forbid: Several[Name] | None
    freeze: Several[Name] | Mapping[Any, str] | None
