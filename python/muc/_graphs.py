"""To and from NetworkX, which is imported only when a graph is asked for."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ._records import Node
from ._tables import is_nan, is_sequence, offers_of

if TYPE_CHECKING:
    import networkx

# An undirected graph forgets which end is the source, and metrics and traffic need that.
SOURCE = "from"


def graph_of(
    name: str,
    model: str,
    nodes: Iterable[Node],
    links: Iterable[Mapping[str, Any]],
    keys: Mapping[str, Hashable],
) -> networkx.Graph[Any]:
    """It is a multigraph only if links are parallel. `keys` are the nodes of the graph that the network came from."""
    import networkx

    is_directed = model.startswith("D-D")
    graph: networkx.Graph[Any] = networkx.MultiDiGraph(name=name) if is_directed else networkx.MultiGraph(name=name)
    graph.graph["link_model"] = {"D-D": "directed", "D-B": "bidirected"}.get(model[:3], "undirected")
    for node in nodes:
        attributes = {"pos": node["position"] and tuple(node["position"]), "weight": node["weight"]}
        graph.add_node(keys.get(node["name"], node["name"]), **known(attributes))
    for link in links:
        attributes = known({**link, SOURCE: link["source"], "source": None, "target": None})
        graph.add_edge(*(keys.get(link[end], link[end]) for end in ("source", "target")), **attributes)
    simple: networkx.Graph[Any] = networkx.DiGraph(graph) if is_directed else networkx.Graph(graph)
    return simple if simple.number_of_edges() == graph.number_of_edges() else graph


def known(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in attributes.items() if value is not None}


def keys_of(nodes: Iterable[Hashable]) -> dict[str, Hashable]:
    return {str(node).strip(): node for node in nodes}


def json_of(graph: networkx.Graph[Any]) -> str:
    """For the reader of graphs, with a line for each node and edge so that an error can quote it. Nodes are called as
    the graph calls them, whatever other names they have."""
    nodes = [{"id": str(node), **without(own, "id", "node", "name", "label")} for node, own in graph.nodes(data=True)]
    edges = []
    multigraph: Any = graph
    for source, target, *key, own in multigraph.edges(data=True, **({"keys": True} if graph.is_multigraph() else {})):
        if str(own.get(SOURCE, own.get("source", source))) == str(target) and not graph.is_directed():
            source, target = target, source
        named = {"id": key[0]} if key and isinstance(key[0], str) else {}
        edges.append(
            {"source": str(source), "target": str(target), **named, **without(own, SOURCE, "source", "target")}
        )
    lists = (",\n".join(json.dumps(plain(item), ensure_ascii=False) for item in items) for items in (nodes, edges))
    about = json.dumps(plain(graph.graph)), json.dumps(graph.is_directed())
    return '{{"nodes": [\n{}\n], "edges": [\n{}\n], "graph": {}, "directed": {}}}'.format(*lists, *about)


def without(attributes: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    own = {key: value for key, value in attributes.items() if key not in keys}
    if is_sequence(own.get("modules")) or isinstance(own.get("modules"), Mapping):
        own["modules"] = [[offer.get("capacity"), offer.get("cost")] for offer in offers_of(own["modules"])]
    return own


def plain(value: Any) -> Any:
    """As JSON has it."""
    if isinstance(value, Mapping):
        return {str(key): plain(own) for key, own in known(value).items()}
    if is_sequence(value):
        return [plain(own) for own in value]
    value = value.item() if hasattr(value, "item") else value
    if value is None or is_nan(value):
        return "NaN"
    return value if isinstance(value, int | float) else str(value)
