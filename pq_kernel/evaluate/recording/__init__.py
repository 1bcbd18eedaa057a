"""Recording a circuit. Start at `builder`, which holds its operations; `ledger` checks each against the live wires."""
