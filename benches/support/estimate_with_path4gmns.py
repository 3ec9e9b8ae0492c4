"""Adjusts the demand of a GMNS folder to its counts with Path4GMNS's ODME, once for each fold.

Run it in a folder that has the network, the demand and a folder `fold-N` with the `measurement.csv` of each fold. It
writes each fold's `link_performance.csv` and `seconds.txt` there. The iterations are those of Path4GMNS's own example.
"""

import multiprocessing
import time
from pathlib import Path
from typing import Any

import path4gmns

ITERATIONS = 20


def adjust(network: Any, fold: Path, seconds_before: float) -> None:
    start = time.perf_counter()
    path4gmns.read_measurements(network, input_dir=str(fold))
    path4gmns.conduct_odme(network, ITERATIONS)
    (fold / "seconds.txt").write_text(str(seconds_before + time.perf_counter() - start))
    path4gmns.output_link_performance(network, output_dir=str(fold))


def main() -> None:
    start = time.perf_counter()
    network = path4gmns.read_network()
    path4gmns.read_demand(network)
    path4gmns.find_ue(network, ITERATIONS, ITERATIONS)
    seconds = time.perf_counter() - start
    # Each fold gets its own copy of the equilibrium, which the adjustment changes.
    for fold in sorted(Path().glob("fold-*")):
        process = multiprocessing.get_context("fork").Process(target=adjust, args=(network, fold, seconds))
        process.start()
        process.join()


if __name__ == "__main__":
    main()
