"""Writes gates.json: Qiskit's state after each built-in gate. Needs `pip install qiskit`."""
import json
import pathlib

from qiskit import qasm2
from qiskit.quantum_info import Statevector

ANGLES = ["pi/3", "pi/4", "-pi/8", "pi/6"]
gates = [(gate.name, gate.num_params, gate.num_qubits) for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS]
lines = []
for name, angles, qubits in gates + [("U", 3, 1), ("CX", 0, 2)]:
    if name == "delay":
        continue
    spread = "".join(f"u3({k + 1}*pi/6,{k}*pi/2,0) q[{k}];" for k in range(qubits))
    arguments = "1" if name == "u0" else ",".join(ANGLES[:angles])
    body = f"qreg q[{qubits}];{spread}{name}({arguments}) " + ",".join(f"q[{k}]" for k in range(qubits)) + ";"
    circuit = qasm2.loads('OPENQASM 2.0; include "qelib1.inc";' + body, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    state = [[round(z.real, 12), round(z.imag, 12)] for z in Statevector(circuit).data]
    lines.append(f"{json.dumps(body)}: {json.dumps(state)}")
pathlib.Path(__file__).with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
