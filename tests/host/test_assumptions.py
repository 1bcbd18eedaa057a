"""What pq_kernel/host assumes of the interpreter, one assumption to a test, so that a new Python shows which broke."""

import ast
import gc
import sys

import pytest

from pq_kernel.host import generated_code, memory, recursion, stack_frames


def generated(text, **names):
    definition = ast.parse(text).body[0]
    return generated_code.define_function(definition, generated_code.new_namespace("unit", names.pop))


def depth(calls):
    return 1 + depth(calls - 1) if calls else 0


def test_python_calls_take_no_c_stack():
    before = sys.getrecursionlimit()
    with recursion.room_to_recurse(300_000):
        assert recursion.on_roomy_stack(lambda: depth(300_000)) == 300_000
    assert sys.getrecursionlimit() == before


@pytest.mark.parametrize("calls", [100, 5_000])
def test_the_recursion_limit_counts_calls(calls):
    assert recursion.with_depth_limit(calls, lambda: depth(calls - 20)) == calls - 20
    with pytest.raises(RecursionError):
        recursion.with_depth_limit(calls, lambda: depth(calls + 20))


def test_a_missing_name_is_linked_once_and_only_when_it_is_used():
    function = generated("def f(x):\n  return late + late if x else 0", late=21)
    assert function(True) == 42
    assert generated("def f(x):\n  return late if x else 0")(False) == 0


def test_a_waiting_call_shows_its_unit_its_line_and_its_locals():
    def look():
        unit, line, _, frame = next(stack_frames.callers(skip=0))
        return unit, line, dict(stack_frames.variables_of(frame)), list(stack_frames.generated_callers(5))

    function = generated("def f(x):\n  y = x + 1\n  z = look()\n  return z", look=look)
    assert function(1) == ("unit", 3, {"x": 1, "y": 2}, [("unit", 3)])


def test_lines_may_come_in_any_order():
    definition = ast.parse("def f():\n  y = 1\n  return y // 0").body[0]
    ast.increment_lineno(definition.body[0], 500)
    function = generated_code.define_function(definition, generated_code.new_namespace("unit", {}.pop))
    with pytest.raises(ZeroDivisionError) as failure:
        function()
    assert list(stack_frames.generated_calls_left_by(failure.value)) == [("unit", 3)]


def test_a_closure_shows_what_it_has_captured():
    make = generated("def f(a, b):\n  def g(x, a=a, *, b=b):\n    return x\n  return g")
    one, other = make(1, 2), make(3, 4)
    assert (generated_code.positional_defaults(one), generated_code.all_captured(one)) == ((1,), (1, 2))
    assert generated_code.code_of(one) is generated_code.code_of(other)
    assert generated_code.unit_of(one) == "unit" and generated_code.needs_argument(one)
    assert generated_code.all_captured(lambda: make) is None


def test_memory_in_use_grows_with_small_objects():
    def growth():
        before, chain = memory.bytes_in_use(), ()
        for _ in range(100_000):
            chain = (None, chain)
        return memory.bytes_in_use() - before, gc.isenabled()

    grown, collecting = memory.without_collecting(growth)
    assert grown == pytest.approx(100_000 * sys.getsizeof((1, 2)), rel=0.5)
    assert not collecting and gc.isenabled()
