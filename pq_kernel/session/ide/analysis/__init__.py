"""All that can be said of a text without running it. `Session.analyse` is the way in.

`analyser.py` walks the items, `unit_memory.py` spares it those that have not changed, and `commands_checked.py` deals
with commands. `findings.py` is the result, which answers questions about places. `quick_fixes.py` mends mistakes.
"""
