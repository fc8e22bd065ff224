"""Compares exact circuits with what Qiskit compiles them to for a device, with lvec and with MQT QCEC.

Usage: python3 benches/routed.py PATH-TO-LVEC FOLDER [SEED] [LEVEL]
Needs `pip install qiskit mqt.qcec`. The pairs stay in FOLDER. Each also gets a damaged copy, which a simulation
tells apart from it. The exit code is 1 if lvec gives any wrong answer.
"""

import random
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from math import pi
from pathlib import Path

import numpy
from mqt import qcec
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import CDKMRippleCarryAdder, RZGate, SXGate, XGate
from qiskit.quantum_info import Statevector, random_statevector
from qiskit.synthesis import synth_qft_full
from qiskit.transpiler import CouplingMap

LVEC = sys.argv[1]
FOLDER = Path(sys.argv[2])
SEED = int(sys.argv[3]) if len(sys.argv) > 3 else 1
LEVEL = int(sys.argv[4]) if len(sys.argv) > 4 else 1
RANDOM = random.Random(SEED)
DEVICES = {
    "line, cx": (CouplingMap.from_line(14), "cx"),
    "heavy hex, cz": (CouplingMap.from_heavy_hex(5), "cz"),
    "heavy hex, ecr": (CouplingMap.from_heavy_hex(3, bidirectional=False), "ecr"),
}
CLIFFORD_T = {"h": 1, "s": 1, "t": 1, "tdg": 1, "x": 1, "cx": 2, "cz": 2}
MIXED = CLIFFORD_T | {"swap": 2, "ccx": 3, "cswap": 3, "ch": 2}
REVERSIBLE = {"x": 1, "cx": 2, "ccx": 3}


def random_circuit(qubits: int, gates: dict[str, int], count: int) -> QuantumCircuit:
    circuit = QuantumCircuit(qubits)
    for name, width in RANDOM.choices(list(gates.items()), k=count):
        getattr(circuit, name)(*RANDOM.sample(range(qubits), width))
    return circuit


def fan_in(qubits: int) -> QuantumCircuit:
    """Bernstein and Vazirani's."""
    circuit = QuantumCircuit(qubits)
    circuit.x(qubits - 1)
    circuit.h(range(qubits))
    circuit.cx(range(qubits - 1), qubits - 1)
    circuit.h(range(qubits - 1))
    return circuit


def search(qubits: int) -> QuantumCircuit:
    """Two rounds of Grover's, with a ladder of Toffoli gates."""
    inputs = range(qubits // 2 + 1)
    ladder = QuantumCircuit(qubits)
    wires = [0, *range(len(inputs), qubits)]
    for rung in range(len(wires) - 1):
        ladder.ccx(wires[rung], rung + 1, wires[rung + 1])
    circuit = QuantumCircuit(qubits)
    for _ in range(4):
        circuit.h(inputs)
        circuit.x(RANDOM.sample(inputs, 2))
        circuit.compose(ladder, inplace=True)
        circuit.cz(wires[-1], inputs[-1])
        circuit.compose(ladder.inverse(), inplace=True)
    return circuit


def ising(qubits: int) -> QuantumCircuit:
    circuit = QuantumCircuit(qubits)
    circuit.h(range(qubits))
    for _ in range(2):
        for _ in range(2 * qubits):
            circuit.rzz(pi / 8, *RANDOM.sample(range(qubits), 2))
        circuit.rx(pi / 4, range(qubits))
    return circuit


def originals() -> Iterator[tuple[str, QuantumCircuit]]:
    for qubits in [4, 8, 12]:
        adder = CDKMRippleCarryAdder(qubits // 2 - 1).decompose(reps=2, gates_to_decompose=["CDKMRippleCarryAdder", "MAJ", "UMA"])
        families = {
            "fan-in": fan_in(qubits),
            "fourier": synth_qft_full(qubits),
            "adder": QuantumCircuit(qubits).compose(adder),
            "search": search(qubits),
            "ising": ising(qubits),
            "clifford-t": random_circuit(qubits, CLIFFORD_T, 20 * qubits),
            "mixed": random_circuit(qubits, MIXED, 6 * qubits),
            "reversible": random_circuit(qubits, REVERSIBLE, 4 * qubits),
        }
        for name, circuit in families.items():
            yield f"{name}-{qubits}", circuit


def behaviour(compiled: QuantumCircuit, wires: list[int], is_measured: bool, qubits: int) -> numpy.ndarray:
    """Its state on one random input, or the distribution of its bits. `wires` starts with those of the qubits."""
    small = QuantumCircuit(len(wires))
    readout: dict[int, int] = {}
    for step in compiled.data:
        own = [compiled.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "measure":
            readout[compiled.find_bit(step.clbits[0]).index] = wires.index(own[0])
        elif step.name != "barrier":
            small.append(step.operation, [wires.index(wire) for wire in own])
    start = numpy.zeros(2 ** len(wires), complex)
    start[:2 ** qubits] = random_statevector(2 ** qubits, seed=SEED).data
    state = Statevector(start).evolve(small)
    return numpy.sqrt(state.probabilities([readout[bit] for bit in sorted(readout)])) if is_measured else numpy.asarray(state.data)


def damaged(compiled: QuantumCircuit, starts: list[int], is_measured: bool) -> QuantumCircuit:
    gates = [index for index, step in enumerate(compiled.data) if step.name not in ("measure", "barrier")]
    used = {compiled.find_bit(qubit).index for step in compiled.data if step.name != "barrier" for qubit in step.qubits}
    wires = starts + sorted(used - set(starts))
    sound = behaviour(compiled, wires, is_measured, len(starts))
    while True:
        copy = compiled.copy()
        index = RANDOM.choice(gates)
        extra = RANDOM.choice([None, XGate(), SXGate(), RZGate(pi / 4), RZGate(pi / 64)])
        if extra is None:
            del copy.data[index]
        else:
            copy.data.insert(index, CircuitInstruction(extra, copy.data[index].qubits[:1]))
        if abs(numpy.vdot(sound, behaviour(copy, wires, is_measured, len(starts)))) < 1 - 1e-9:
            return copy


@dataclass
class Trial:
    code: int
    seconds: float
    is_read_back: bool
    damaged_code: int
    peer_agrees: bool
    peer_seconds: float


def lvec(*arguments: str | Path) -> int:
    return subprocess.run([LVEC, *arguments], check=False, capture_output=True).returncode


def trial(name: str, original: QuantumCircuit, device: str, is_measured: bool) -> Trial:
    coupling, joint = DEVICES[device]
    original = original.measure_all(inplace=False) if is_measured else original
    # Otherwise Qiskit may rely on the qubits starting at 0.
    compiled = transpile(original, coupling_map=coupling, basis_gates=["rz", "sx", "x", joint],
                         optimization_level=LEVEL, seed_transpiler=SEED, qubits_initially_zero=False)
    starts = compiled.layout.initial_index_layout(filter_ancillas=True)
    layout = f"--layout={starts}:{compiled.layout.final_index_layout()}"
    stem = f"{name}-{joint}{'-measured' if is_measured else ''}"
    first, second, broken, certificate = (FOLDER / f"{stem}.{end}" for end in ["qasm", "compiled.qasm", "damaged.qasm", "json"])
    dumps = qasm3.dumps if joint == "cz" else qasm2.dumps
    first.write_text(qasm2.dumps(original))
    second.write_text(dumps(compiled))
    broken.write_text(dumps(damaged(compiled, starts, is_measured)))
    (FOLDER / f"{stem}.layout").write_text(layout)
    start = time.perf_counter()
    code = lvec("compare", first, second, layout, "--compact", "-o", certificate)
    seconds = time.perf_counter() - start
    is_read_back = code == 0 and lvec("check", certificate, "--against", first, "--against", second, layout) == 0
    certificate.unlink(missing_ok=True)
    start = time.perf_counter()
    peer_agrees = qcec.verify(original, compiled, timeout=10).considered_equivalent()
    peer_seconds = time.perf_counter() - start
    result = Trial(code, seconds, is_read_back, lvec("compare", first, broken, layout), peer_agrees, peer_seconds)
    print(stem, result, file=sys.stderr)
    return result


FOLDER.mkdir(parents=True, exist_ok=True)
print("| Device | Pairs | Certified | Called different | Median | Most | Damaged: found | called equal | QCEC: equivalent | Median |")
print("|---" * 10 + "|")
has_wrong_answer = False
for device in DEVICES:
    trials = [trial(name, circuit, device, is_measured) for name, circuit in originals() for is_measured in [False, True]]
    codes = [it.code for it in trials]
    damaged_codes = [it.damaged_code for it in trials]
    times = [it.seconds for it in trials]
    print(f"| {device} | {len(trials)} | {sum(it.is_read_back for it in trials)} | {codes.count(1)} "
          f"| {statistics.median(times):.2f} s | {max(times):.1f} s | {damaged_codes.count(1)} | {damaged_codes.count(0)} "
          f"| {sum(it.peer_agrees for it in trials)} | {statistics.median(it.peer_seconds for it in trials):.3f} s |", flush=True)
    has_wrong_answer |= 1 in codes or 0 in damaged_codes
sys.exit(has_wrong_answer)
