// A ripple-carry adder on 102 qubits, which adds a to b. The top two bits of a are in superposition,
// its lowest bit is 1, and b starts with all its bits set, so the carry runs the whole way.
OPENQASM 2.0;
include "qelib1.inc";
gate majority c, b, a { cx a, b; cx a, c; ccx c, b, a; }
gate restore c, b, a { ccx c, b, a; cx a, c; cx c, b; }
qreg zero[1];
qreg a[50];
qreg b[50];
qreg carry[1];
x a[0]; h a[48]; h a[49]; x b;
majority zero[0], b[0], a[0]; majority a[0], b[1], a[1]; majority a[1], b[2], a[2]; majority a[2], b[3], a[3];
majority a[3], b[4], a[4]; majority a[4], b[5], a[5]; majority a[5], b[6], a[6]; majority a[6], b[7], a[7];
majority a[7], b[8], a[8]; majority a[8], b[9], a[9]; majority a[9], b[10], a[10]; majority a[10], b[11], a[11];
majority a[11], b[12], a[12]; majority a[12], b[13], a[13]; majority a[13], b[14], a[14]; majority a[14], b[15], a[15];
majority a[15], b[16], a[16]; majority a[16], b[17], a[17]; majority a[17], b[18], a[18]; majority a[18], b[19], a[19];
majority a[19], b[20], a[20]; majority a[20], b[21], a[21]; majority a[21], b[22], a[22]; majority a[22], b[23], a[23];
majority a[23], b[24], a[24]; majority a[24], b[25], a[25]; majority a[25], b[26], a[26]; majority a[26], b[27], a[27];
majority a[27], b[28], a[28]; majority a[28], b[29], a[29]; majority a[29], b[30], a[30]; majority a[30], b[31], a[31];
majority a[31], b[32], a[32]; majority a[32], b[33], a[33]; majority a[33], b[34], a[34]; majority a[34], b[35], a[35];
majority a[35], b[36], a[36]; majority a[36], b[37], a[37]; majority a[37], b[38], a[38]; majority a[38], b[39], a[39];
majority a[39], b[40], a[40]; majority a[40], b[41], a[41]; majority a[41], b[42], a[42]; majority a[42], b[43], a[43];
majority a[43], b[44], a[44]; majority a[44], b[45], a[45]; majority a[45], b[46], a[46]; majority a[46], b[47], a[47];
majority a[47], b[48], a[48]; majority a[48], b[49], a[49];
cx a[49], carry[0];
restore a[48], b[49], a[49]; restore a[47], b[48], a[48]; restore a[46], b[47], a[47]; restore a[45], b[46], a[46];
restore a[44], b[45], a[45]; restore a[43], b[44], a[44]; restore a[42], b[43], a[43]; restore a[41], b[42], a[42];
restore a[40], b[41], a[41]; restore a[39], b[40], a[40]; restore a[38], b[39], a[39]; restore a[37], b[38], a[38];
restore a[36], b[37], a[37]; restore a[35], b[36], a[36]; restore a[34], b[35], a[35]; restore a[33], b[34], a[34];
restore a[32], b[33], a[33]; restore a[31], b[32], a[32]; restore a[30], b[31], a[31]; restore a[29], b[30], a[30];
restore a[28], b[29], a[29]; restore a[27], b[28], a[28]; restore a[26], b[27], a[27]; restore a[25], b[26], a[26];
restore a[24], b[25], a[25]; restore a[23], b[24], a[24]; restore a[22], b[23], a[23]; restore a[21], b[22], a[22];
restore a[20], b[21], a[21]; restore a[19], b[20], a[20]; restore a[18], b[19], a[19]; restore a[17], b[18], a[18];
restore a[16], b[17], a[17]; restore a[15], b[16], a[16]; restore a[14], b[15], a[15]; restore a[13], b[14], a[14];
restore a[12], b[13], a[13]; restore a[11], b[12], a[12]; restore a[10], b[11], a[11]; restore a[9], b[10], a[10];
restore a[8], b[9], a[9]; restore a[7], b[8], a[8]; restore a[6], b[7], a[7]; restore a[5], b[6], a[6];
restore a[4], b[5], a[5]; restore a[3], b[4], a[4]; restore a[2], b[3], a[3]; restore a[1], b[2], a[2];
restore a[0], b[1], a[1]; restore zero[0], b[0], a[0];
