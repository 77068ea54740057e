import math
from pathlib import Path

import networkx
import pandas
import pytest

import muc

LINKS = [("A", "B", 10, 100), ("B", "C", 10, 100), ("A", "C", 10, 500)]
DEMANDS = {("A", "C"): 25, ("A", "B"): 4}
FRAME = pandas.DataFrame({"source": ["A", "A"], "target": ["C", "B"], "value": [25, 4]})
HOURS = pandas.DataFrame([*FRAME.to_numpy(), ("A", "B", 35)], columns=FRAME.columns).assign(
    time=pandas.to_datetime(["2026-01-01 09:00", "2026-01-01 09:00", "2026-01-01 21:00"])
)


def traffic(network):
    return {(demand["source"], demand["target"]): demand["value"] for demand in network.demands}


@pytest.mark.parametrize(
    "demands",
    [
        DEMANDS,
        {"A": {"C": 25, "B": 4}},
        [("A", "C", 25), ("A", "B", 4)],
        FRAME,
        FRAME.iloc[::-1],
        FRAME.to_dict("list"),
        FRAME.to_dict("records"),
        FRAME.to_numpy(),
        FRAME.to_records(),
        pandas.DataFrame(FRAME.to_numpy()),
        FRAME.set_index(["target", "source"])["value"],
        pandas.Series(DEMANDS),
        list(FRAME.itertuples(index=False)),
        FRAME.set_index(["source", "target"]),
        FRAME.set_index(["source", "target"])["value"],
        pandas.DataFrame([[0, 4, 25], [0, 0, 0], [0, 0, 0]], index=list("ABC"), columns=list("ABC")),
    ],
)
@pytest.mark.filterwarnings("error::muc.Note")
def test_demands_come_in_every_usual_shape(demands):
    network = muc.Network.from_tables(LINKS, demands)
    assert traffic(network) == DEMANDS
    assert muc.solve(network).cost == 600
    assert muc.solve(muc.Network.from_tables(LINKS, {("B", "C"): 1}), demands=demands, scale_demands=2).cost == 1100


@pytest.mark.filterwarnings("ignore::muc.Note")
@pytest.mark.parametrize(
    "periods",
    [
        {"day": DEMANDS, "night": {("A", "B"): 35}},
        [DEMANDS, {("A", "B"): 35}],
        HOURS,
        HOURS.set_index("time").rename_axis(None),
        HOURS.groupby(["time", "source", "target"])["value"].sum(),
        HOURS.assign(service="video").groupby(["time", "service", "source", "target"])["value"].sum(),
        dict(list(HOURS.groupby("time"))),
        pandas.DataFrame({"A>C": [25, 0], "A>B": [4, 35]}),
        pandas.DataFrame({("A", "C"): [25, 0], ("A", "B"): [4, 35]}, index=pandas.date_range("2026-01-01", periods=2)),
        pandas.DataFrame({("A", "C"): [25, 0], ("A", "B"): [4, 35]}),
    ],
)
def test_periods_are_carried_one_at_a_time(periods):
    network = muc.Network.from_tables(LINKS, periods)
    plan = muc.solve(network)
    assert (plan.cost, len(plan.periods)) == (700, 2)
    assert [link["load"] for link in plan.links_in(plan.periods[1]["name"])] == [35, 0]
    assert muc.Network.from_tables(LINKS, network.traffic).traffic == network.traffic
    with pytest.raises(muc.InputError, match="no period `noon`"):
        plan.flows_in("noon")


@pytest.mark.filterwarnings("ignore::muc.Note")
@pytest.mark.parametrize("name", ["iberia", "nordic", "japan", "europe"])
def test_a_network_comes_back_from_its_records_its_frames_and_its_graph(name):
    network = muc.Network.open(name)
    tables = [network.links, network.demands, network.nodes]
    for again in [muc.Network.from_tables(*tables), muc.Network.from_tables(*map(pandas.DataFrame, tables))]:
        assert [again.links, again.demands, again.nodes] == tables
    again = muc.Network.from_networkx(network.to_networkx(), demands=network.demands)
    offers = {} if network.links[0]["modules"] else {"modules": []}
    links = {link["name"]: link | offers for link in again.links}
    assert links == {link["name"]: link for link in network.links}
    # What a graph states counts, while an SNDlib file's model is chosen apart from it.
    assert again.model == {"japan": "U-U-M-Y-C-A-N-N", "europe": "D-B-M-N-E-A-N-N"}.get(name, network.model)


def test_a_design_comes_back_as_what_is_built():
    plan = muc.solve(muc.Network.from_tables(LINKS, DEMANDS))
    with pytest.warns(muc.Note, match="this is a design"):
        built = muc.Network.from_networkx(plan.to_networkx(), demands=DEMANDS)
    assert [link["preinstalled"] for link in built.links] == [30, 30]


def test_a_graph_keeps_its_nodes_its_directions_and_its_parallel_edges():
    grid = networkx.grid_2d_graph(2, 2)
    networkx.set_edge_attributes(grid, 50, "km")
    network = muc.Network.from_networkx(grid, demands={((0, 0), (1, 1)): 4}, prices={10: 7})
    plan = muc.solve(network)
    assert plan.cost == 14 and networkx.has_path(plan.to_networkx(), (0, 0), (1, 1))

    ring = networkx.cycle_graph(3, networkx.DiGraph)
    plan = muc.solve(muc.Network.from_networkx(ring, demands={(1, 0): 4}, prices={10: 7}))
    assert sorted(plan.to_networkx().edges) == [(1, 2), (2, 0)]

    twins = networkx.MultiGraph([("A", "B", {"capacity": 10, "cost": 1}), ("A", "B", {"modules": [(5, 2), (20, 3)]})])
    plan = muc.solve(muc.Network.from_networkx(twins, demands={("A", "B"): 9}), survivability="shared")
    assert plan.cost == 4 and plan.to_networkx().number_of_edges("A", "B") == 2


def test_an_unknown_price_is_not_free():
    links = pandas.DataFrame(LINKS, columns=["source", "target", "capacity", "cost"])
    links["cost"] = ["$100", "$100", math.nan]
    with pytest.warns(muc.Note, match="NaN"):
        assert muc.solve(muc.Network.from_tables(links, DEMANDS)).cost == 600


def test_what_is_lacking_is_assumed_with_a_warning_at_the_callers_line():
    with pytest.warns(muc.Note) as notes:
        network = muc.Network.from_networkx(networkx.path_graph("ABC"))
    assert all(note.filename == __file__ for note in notes)
    assert [topic in " ".join(network.notes) for topic in ("prices are assumed", "traffic is assumed")] == [True, True]
    plan = muc.solve(network, demands=DEMANDS, prices={10: 100})
    assert plan.cost == 600 and "assumed" not in str(plan)


def test_a_bad_table_is_refused_with_its_line():
    with pytest.raises(muc.InputError, match="demands:3: unknown node `Q`") as refusal:
        muc.Network.from_tables(LINKS, [("A", "B", 1), ("A", "Q", 2)])
    assert refusal.value.line == 3
    with pytest.raises(muc.InputError, match="missing.txt"):
        muc.Network.open(Path("missing.txt"))
    with pytest.raises(TypeError, match="not int"):
        muc.Network.from_tables(LINKS, 7)


@pytest.mark.filterwarnings("ignore::muc.Note")
def test_units_and_repeats_survive_a_series_and_a_graph():
    links = [{"source": "A", "target": "B", "capacity (Gbps)": 10, "cost": 1}]
    rows = pandas.DataFrame({"source": ["A", "A"], "target": ["B", "B"], "traffic (Mbps)": [500, 250]})
    network = muc.Network.from_tables(links, rows.set_index(["source", "target"])["traffic (Mbps)"])
    assert [demand["value"] for demand in network.demands] == [0.5, 0.25]

    graph = networkx.Graph(delay_unit="us", demands={"A": {"B": 30}})
    graph.add_edge("A", "B", capacity=40, modules={100: 20}, delay=5000)
    graph.add_edge("A", "A")
    network = muc.Network.from_networkx(graph)
    (link,) = network.links
    assert (link["delay"], link["preinstalled"], link["modules"], traffic(network)) == (
        5,
        40,
        [[100, 20]],
        {("A", "B"): 30},
    )


@pytest.mark.filterwarnings("ignore::muc.Note")
def test_risk_groups_may_be_any_collection():
    ends = [("A", "B", 100), ("A", "C", 100), ("C", "B", 100), ("A", "D", 500), ("D", "B", 500)]
    groups = [("d2", "d1"), {"d1"}, math.nan, math.nan, None]
    links = [
        {"source": a, "target": b, "capacity": 10, "cost": cost, "srlg": own} for (a, b, cost), own in zip(ends, groups)
    ]
    graph = networkx.from_pandas_edgelist(pandas.DataFrame(links), edge_attr=True)
    for network in [muc.Network.from_tables(links), muc.Network.from_networkx(graph)]:
        assert muc.solve(network, demands={("A", "B"): 4}, survive="groups").cost == 1100


@pytest.mark.filterwarnings("ignore::muc.Note")
def test_directions_are_merged_saved_and_missed_aloud():
    graph = networkx.DiGraph([("A", "B"), ("B", "A")])
    networkx.set_edge_attributes(graph, {edge: {"capacity": 10, "metric": 1} for edge in graph.edges})
    demands = {("A", "B"): 4, ("B", "A"): 9}
    cable = muc.Network.from_networkx(graph, demands=demands)
    assert (len(cable.links), cable.model, muc.route(cable).peak_usage_percent) == (1, "D-B-M-N-E-A-N-N", 90)
    assert len(muc.route(cable, links="directed").links) == 2
    graph.remove_edge("B", "A")
    muc.Network.from_networkx(graph, demands=demands).save("one-way")
    with pytest.warns(muc.Note, match="not all demands are met"):
        assert len(muc.route("one-way").unmet_demands) == 1


@pytest.mark.filterwarnings("ignore::muc.Note")
def test_a_graphs_weight_is_its_metric_when_it_is_routed():
    graph = networkx.Graph()
    graph.add_weighted_edges_from([("A", "B", 10), ("B", "D", 10), ("A", "C", 10), ("C", "D", 20)], capacity=100)
    network = muc.Network.from_networkx(graph)
    assert muc.route(network, demands={("A", "D"): 60, ("D", "A"): 50}).peak_usage_percent == 60


@pytest.mark.filterwarnings("ignore::muc.Note")
def test_numbered_nodes_are_not_taken_for_figures():
    links, rows = [(0, 1, 10, 1), (1, 2, 10, 1)], [(0, 1, 5), (0, 2, 7), (1, 2, 3)]
    matrix = pandas.DataFrame(rows, columns=FRAME.columns).pivot_table(index="source", columns="target", values="value")
    assert traffic(muc.Network.from_tables(links, matrix)) == {("0", "1"): 5, ("0", "2"): 7, ("1", "2"): 3}
    square = pandas.DataFrame([[0, 5, 7], [0, 0, 3], [0, 0, 0]]).rename_axis("source")
    assert muc.Network.from_tables(links, square).demands == muc.Network.from_tables(links, rows).demands
    for unclear in [pandas.DataFrame(rows), pandas.DataFrame(rows).to_numpy()]:
        with pytest.raises(TypeError, match="a matrix or a list"):
            muc.Network.from_tables(links, unclear)


@pytest.mark.filterwarnings("error::muc.Note")
def test_numbers_arrive_as_numbers_and_long_ids_keep_their_digits():
    long = 2**70 + 1
    network = muc.Network.from_tables([("A", long, 10, 1.234)], {("A", long): 5})
    assert (network.links[0]["target"], network.links[0]["modules"]) == (str(long), [[10, 1.234]])
