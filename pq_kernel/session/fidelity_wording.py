"""How a device's expected fidelity is told."""

from __future__ import annotations


def fidelity_text(fidelity: float) -> str:
    """With enough digits to tell it from 0 and from 1, up to a point."""
    if fidelity < 0.001:
        return "below 0.001"
    if fidelity > 0.999:
        return "above 0.999"
    return f"{fidelity:.2f}" if 0.1 <= fidelity <= 0.95 else f"{fidelity:.3f}"


def fidelity_notes(fidelity: float | None, of: str = "") -> list[str]:
    if fidelity is None:
        return []
    meaning = "the chance, by the calibration, of a shot with no error"
    return [f"Expected fidelity {fidelity_text(fidelity)}{of}: {meaning}."]
