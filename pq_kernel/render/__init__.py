"""Pictures of circuits, results and states, as text, SVG and matplotlib figures. Knows only `circuit`."""
