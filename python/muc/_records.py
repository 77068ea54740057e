"""The records. Each is a plain `dict`, so `pandas.DataFrame` takes a list of them."""

from typing import Any, Literal, TypedDict


class Node(TypedDict):
    name: str
    position: list[float] | None
    weight: float | None


class Link(TypedDict):
    """A possible link. Each module on offer is a capacity and a cost."""

    name: str
    source: str
    target: str
    modules: list[list[float]]
    preinstalled: float
    reverse_preinstalled: float | None
    preinstalled_cost: float
    routing_cost: float
    setup_cost: float
    km: float | None
    delay: float | None
    risk_groups: list[str]
    metric: int | None
    reverse_metric: int | None
    new_route: bool


class Demand(TypedDict):
    name: str
    source: str
    target: str
    value: float
    routing_unit: float
    max_hops: int | None
    max_delay: float | None


class Traffic(Demand):
    period: str


class Modules(TypedDict):
    capacity: float
    cost: float
    count: float


class InstalledLink(TypedDict):
    """`load` is that of the worst period and state. `traffic` goes from the source to the target while nothing has failed."""

    name: str
    source: str
    target: str
    modules: list[Modules]
    capacity: float
    load: float
    worst_period: str | None
    worst_failure: dict[str, str] | None
    cost: float
    usage_percent: float
    traffic: float
    reverse_traffic: float
    metric: int | None
    reverse_metric: int | None


class Flow(TypedDict):
    """A share of a demand. Paths are lists of links, and each backup has a `failure` and a `path`."""

    demand: str
    amount: float
    path: list[str]
    backups: list[dict[str, Any]]


class Order(TypedDict):
    link: str
    to_order: list[Modules]
    cost: float
    setup_cost: float
    new_route: bool
    given_up: list[Modules]


class _Reconvergence(TypedDict, total=False):
    peak_usage_percent: float
    peak_period: str
    overloaded_links: list[str]
    over_capacity: float
    over_capacity_period: str


class Failure(_Reconvergence):
    """One of `link`, `node` and `group` names it. Under shortest paths it has the peak after the failure too."""

    link: str | None
    node: str | None
    group: str | None
    period: str | None
    demands_hit: int
    traffic_hit: float
    rerouted: float
    lost: float
    accuracy: Literal["exact", "at_most", "some_periods"]


class Period(TypedDict):
    name: str
    traffic: float
    peak_usage_percent: float
    sizes_links: list[str]


MetricChange = TypedDict(
    "MetricChange",
    {"router": str, "interface": str | None, "neighbour": str, "link": str, "from": int | None, "to": int},
)


class _Objective(TypedDict, total=False):
    cost: float
    lower_bound: float
    peak_usage_percent: float
    peak_usage_bound_percent: float


class Step(_Objective):
    """A row of the trace. It has the peak in the place of the cost where nothing is bought."""

    step: int
    stage: str
    iteration: int
    seconds: float
    link: str | None
    move: str | None
    outcome: str
    saving: float | None
    unused: float | None
