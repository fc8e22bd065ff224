"""Prints the seconds that MQT DDSIM takes on one circuit, or MQT QCEC on two.

Needs `pip install mqt.ddsim mqt.qcec`. Reading the files counts; starting Python does not.
"""

import sys
import time

from mqt import core, ddsim, qcec


def once(paths: list[str]) -> float:
    start = time.perf_counter()
    circuits = [core.load(path) for path in paths]
    if len(circuits) == 1:
        # DDSIM refuses the order of outputs that some files' measurements imply.
        circuits[0].output_permutation = circuits[0].initial_layout
        ddsim.CircuitSimulator(circuits[0]).simulate(shots=1)
    elif not qcec.verify(*circuits).considered_equivalent():
        sys.exit("QCEC does not find the two equivalent")
    return time.perf_counter() - start


if __name__ == "__main__":
    print(min(once(sys.argv[1:]) for _ in range(5)))
