"""A table is a dict that keeps its past."""

import random
import tracemalloc

from pq_kernel.typecheck.persistent_map import extended


def test_every_table_stays_like_the_dict_it_stood_for():
    rng, table, model, history = random.Random(0), {"base": 1}, {"base": 1}, []
    for value in range(1, 400):
        entries = {str(rng.randrange(200)): value for _ in range(rng.randrange(4))}
        table, model = extended(table, entries), {k: v for k, v in model.items() if k not in entries} | entries
        history.append((table, model))
    for table, model in history:
        assert list(table.items()) == list(model.items()) and len(table) == len(model)
        assert [(table.get(name), name in table) for name in "0123x"] == [(model.get(n), n in model) for n in "0123x"]


def test_tables_share_their_entries():
    def kept(count):
        tables = [{}]
        tracemalloc.start()
        for number in range(count):
            tables.append(extended(tables[-1], {str(number): number}))
        size = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
        return size

    assert kept(3000) < 20 * kept(300)
