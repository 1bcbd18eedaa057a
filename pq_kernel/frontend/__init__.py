"""What the kernel and the prompt have in common: progress, interrupts and the colours of errors."""
