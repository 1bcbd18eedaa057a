"""Quantum states: kets, amplitude bars, Bloch spheres, and a state after each gate."""

from pq_kernel.render.states.drawn_state import DrawnState
from pq_kernel.render.states.state_pictures import VIEWS, states_picture, steps_picture

__all__ = ["VIEWS", "DrawnState", "states_picture", "steps_picture"]
