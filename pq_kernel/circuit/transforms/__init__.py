"""Circuits made from other circuits: a box under a control, and a chosen branch of a tree."""
