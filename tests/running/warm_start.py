"""Importing this loads the self-test's kernels."""

from frostfan import load_case
from frostfan.case.bundled import SELF_TEST
from setups import simulation_of

simulation_of(load_case(SELF_TEST))
