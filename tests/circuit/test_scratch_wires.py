from itertools import islice

from pq_kernel.circuit.scratch_wires import Scratch, is_reference

FAR = 2**40


def test_no_two_ranges_overlap_and_none_holds_a_programs_wire():
    ranges = sorted([(0, FAR), *(tuple(sorted((each.number(0), each.number(FAR)))) for each in Scratch)])
    assert len(ranges) == len(Scratch.__members__) + 1
    assert all(last < first for (_, last), (first, _) in zip(ranges, ranges[1:], strict=False))


def test_a_range_is_numbered_alike_by_index_and_in_turn():
    for each in Scratch:
        assert list(islice(each.numbers(), 3)) == [each.number(index) for index in range(3)]
        assert is_reference(each.number(0)) == is_reference(each.number(FAR)) == (each is Scratch.REFERENCES)
