OPENQASM 3.0;
include "stdgates.inc";
gate cheap a, b, c {
  h c;
  cx b, c; tdg c; cx a, c; t c;
  cx b, c; tdg c; cx a, c; t c;
  h c;
}
gate mystery a, b { h a; h b; cx a, b; h a; h b; cx a, b; h a; h b; cx a, b; h a; h b; cx a, b; }
