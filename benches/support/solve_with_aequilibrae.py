"""Solves net.tntp and trips.tntp by biconjugate Frank-Wolfe on one thread, and writes flows.json.

If there is a classes.json, each class in it has its own trips_NAME.tntp, car equivalents and barred links.

Usage: python solve_with_aequilibrae.py GAP MOST_ITERATIONS
"""

import json
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from aequilibrae.matrix import AequilibraeMatrix
from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass


def tag(text: str, name: str) -> int:
    return int(text.split(f"<{name}>")[1].split()[0])


def read_graph(text: str, barred: list[int]) -> Graph:
    rows = [line.split()[:7] for line in text.splitlines() if re.match(r"\s*\d", line)]
    columns = ["a_node", "b_node", "capacity", "length", "time", "b", "power"]
    links = pd.DataFrame(rows, columns=columns).astype(float).astype({"a_node": int, "b_node": int})
    links = links.assign(link_id=np.arange(1, len(links) + 1), direction=1)
    # AequilibraE refuses a time of 0, and a power below 1 even where b is 0.
    links["time"] = links["time"].clip(lower=1e-12)
    links.loc[links["b"] == 0, "power"] = 1.0
    zones = np.arange(1, tag(text, "NUMBER OF ZONES") + 1)
    graph = Graph()
    # No trip can use a link into a node with no way out, but AequilibraE 1.7.2 routes through two that meet there.
    graph.network = links[links["b_node"].isin(links["a_node"]) | links["b_node"].isin(zones)]
    graph.prepare_graph(zones)
    if barred:
        graph.exclude_links(barred)
    graph.set_graph("time")
    graph.set_blocked_centroid_flows(tag(text, "FIRST THRU NODE") > 1)
    return graph


def read_demand(text: str, name: str) -> AequilibraeMatrix:
    zones = tag(text, "NUMBER OF ZONES")
    trips = np.zeros((zones, zones))
    for block in text.split("Origin")[1:]:
        origin = int(block.split(maxsplit=1)[0])
        for destination, volume in re.findall(r"(\d+)\s*:\s*([^\s;]+)", block):
            trips[origin - 1, int(destination) - 1] = float(volume)
    np.fill_diagonal(trips, 0)
    demand = AequilibraeMatrix()
    demand.create_empty(zones=zones, matrix_names=[name], memory_only=True)
    demand.index[:] = np.arange(1, zones + 1)
    demand.matrix[name][:, :] = trips
    demand.computational_view([name])
    return demand


def read_class(network: str, trips: str, name: str, pce: float, barred: list[int]) -> TrafficClass:
    own = TrafficClass(name, read_graph(network, barred), read_demand(Path(trips).read_text(), name))
    own.set_pce(pce)
    return own


def main(gap: float, most_iterations: int) -> None:
    network = Path("net.tntp").read_text()
    if Path("classes.json").exists():
        listed = json.loads(Path("classes.json").read_text())
        classes = [read_class(network, f"trips_{own['name']}.tntp", **own) for own in listed]
    else:
        classes = [read_class(network, "trips.tntp", "car", 1.0, [])]
    assignment = TrafficAssignment()
    assignment.set_classes(classes)
    assignment.set_vdf("BPR")
    assignment.set_vdf_parameters({"alpha": "b", "beta": "power"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("time")
    assignment.set_algorithm("bfw")
    assignment.set_cores(1)
    assignment.max_iter = most_iterations
    assignment.rgap_target = gap
    assignment.execute()
    flows = assignment.results()["PCE_AB"].reindex(range(1, tag(network, "NUMBER OF LINKS") + 1)).fillna(0)
    Path("flows.json").write_text(json.dumps({"gap": assignment.assignment.rgap, "flows": flows.tolist()}))


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]))
