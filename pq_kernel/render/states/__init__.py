"""Quantum states: kets, amplitude bars, Bloch spheres, and a state after each gate."""

from pq_kernel.render.states.pictures import VIEWS, states_picture, steps_picture
from pq_kernel.render.states.state import State

__all__ = ["VIEWS", "State", "states_picture", "steps_picture"]
