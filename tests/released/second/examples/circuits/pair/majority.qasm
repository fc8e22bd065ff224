// The carry of three bits, left in q[2].
OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
cx q[2], q[1];
cx q[2], q[0];
ccx q[0], q[1], q[2];
