OPENQASM 2.0;
include "qelib1.inc";
gate bell a, b { h a; cx a, b; }
qreg q[3];
creg c[3];
x q[0];
bell q[1], q[2];
measure q -> c;
