// Two rounds of Grover's search for 101 among eight states.
OPENQASM 2.0;
include "qelib1.inc";
gate flip_ones a, b, c { h c; ccx a, b, c; h c; }
gate layer a, b, c { h a; h b; h c; }
gate invert a, b, c { x a; x b; x c; }
gate round a, b, c {
    x b; flip_ones a, b, c; x b;
    layer a, b, c; invert a, b, c; flip_ones a, b, c; invert a, b, c; layer a, b, c;
}
qreg q[3];
h q;
round q[0], q[1], q[2];
round q[0], q[1], q[2];
