"""What the kernel, the magic and the prompt share: running a cell, progress and colours. Start with `cell_runner`."""
