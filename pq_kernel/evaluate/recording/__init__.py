"""Recording a circuit."""
