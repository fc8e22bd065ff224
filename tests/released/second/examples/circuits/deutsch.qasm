// Deutsch's algorithm for f(x) = not x. The query qubit ends as 1: f is balanced.
OPENQASM 2.0;
include "qelib1.inc";
gate oracle a, b { cx a, b; x b; }
qreg query[1];
qreg answer[1];
creg balanced[1];
x answer;
h query;
h answer;
oracle query, answer;
h query;
measure query -> balanced;
