"""The note for a name that is declared again while older definitions go on using the earlier one.

Searching every definition would make a late cell slow, so the scope keeps an index from each name to its users.
"""

from __future__ import annotations

from collections.abc import Mapping

from pq_kernel.core import Definition, Global
from pq_kernel.typecheck.effects import call_graph
from pq_kernel.typecheck.persistent_map import extended
from pq_kernel.typecheck.scope import Declarations

_MAX_LISTED = 8


def with_users(declarations: Declarations, declared: list[Global]) -> Declarations:
    """Enters the user's own new definitions in the index."""
    changed: dict[str, Mapping[str, Definition]] = {}
    for user in declared:
        if isinstance(user, Definition) and not user.library:
            for target in call_graph.mentions(user):
                known = changed[target.name] if target.name in changed else declarations.users.get(target.name, {})
                if known.get(user.name) is not user:
                    changed[target.name] = extended(known, {user.name: user})
    return declarations._replace(users=extended(declarations.users, changed)) if changed else declarations


def notes(before: Declarations, after: Declarations, declared: list[Global]) -> list[str]:
    found = []
    for new in declared:
        old = before.names.get(new.name)
        if old is None or old in declared:
            continue
        current = [user for user in after.users.get(old.name, {}).values() if after.names.get(user.name) is user]
        users = [user.name for user in current if old in call_graph.mentions(user) and user not in declared]
        if users:
            found.append(_still_used(old.name, users))
    return found


def _still_used(name: str, users: list[str]) -> str:
    listed = ", ".join(f"`{user}`" for user in users[:_MAX_LISTED])
    if len(users) > _MAX_LISTED:
        listed += " and others"
    verb, them = ("uses", "its definition") if len(users) == 1 else ("use", "their definitions")
    return f"{listed} still {verb} the earlier `{name}`. Run {them} again to use this one."
