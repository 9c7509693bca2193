"""Lists the classes of an erasable union algebra on the default scope with libsemigroups.

Usage: semigroups.py erasable-multiset|erasable-set SIZE. Prints the seconds and the count.
"""

import itertools
import sys
import time

import libsemigroups_pybind11 as sg

name, size = sys.argv[1], int(sys.argv[2])
sg.ReportGuard(False)
start = time.perf_counter()

# Exc, Choice, Writer Int and Writer Bool by their names; then ι1, ρ1 and ρ2.
names = {"a": "Exc", "b": "Choice", "c": "Writer", "d": "Writer"}
monoid = sg.Presentation("abcdefg")
monoid.contains_empty_word(True)
for one, other in itertools.product(names, repeat=2):
    if names[one] != names[other] and one < other:
        sg.presentation.add_rule(monoid, other + one, one + other)
    elif names[one] == names[other] and name == "erasable-set":
        sg.presentation.add_rule(monoid, one + other, one)

rewriting = sg.KnuthBendix(sg.congruence_kind.twosided, monoid)
rewriting.run()
count = sum(1 for _ in sg.knuth_bendix.normal_forms(rewriting).max(size))
print(time.perf_counter() - start, count)
