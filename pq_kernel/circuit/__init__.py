"""Circuits as data. Nothing here knows of the language.

Start with `ops`, the elements of a circuit. `boxes` holds circuits that others call, and `trees` circuits that branch
on the `conditions` of lifted bits.
"""
