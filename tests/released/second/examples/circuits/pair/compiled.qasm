// majority.qasm, for a machine that has only rz, sx and cx.
OPENQASM 3.0;
include "stdgates.inc";
gate hadamard a { rz(pi/2) a; sx a; rz(pi/2) a; }
qubit[3] q;
cx q[2], q[1];
cx q[2], q[0];
hadamard q[2];
cx q[1], q[2]; rz(-pi/4) q[2];
cx q[0], q[2]; rz(pi/4) q[2];
cx q[1], q[2]; rz(-pi/4) q[2];
cx q[0], q[2]; rz(pi/4) q[2];
hadamard q[2];
rz(pi/4) q[1];
cx q[0], q[1]; rz(pi/4) q[0]; rz(-0.7853981633974483) q[1];
cx q[0], q[1];
