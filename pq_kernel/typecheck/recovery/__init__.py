"""Checking that goes on after a mistake, and that remembers the type at each place.

The rules stop at their first mistake, and know nothing of this. `unit_recovery.py` masks the place and checks again, so
each mistake is found by the ordinary rules, after every strategy has failed. `watching.py` is the elaborator that
honours the masks, and `follow_ons.py` tells a further mistake from the consequence of an earlier one.
"""
