"""Parts for the kernel, the magic and the prompt: running a cell, progress, interrupts, colours and history."""
