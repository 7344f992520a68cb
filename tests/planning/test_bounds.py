"""The lower bounds that let the search pass over sizes, against plain sums."""

import numpy as np
import pytest

from ciprop.intervals.limits import critical_value
from ciprop.intervals.methods import METHODS
from ciprop.planning.assured.edge_rows import teeth_beside_fixed_group
from ciprop.planning.assured.scan import Scan
from ciprop.planning.criterion import Criterion
from ciprop.planning.sums.assurance import Sampling
from ciprop.planning.sums.groups import Group, counting_alike
from ciprop.planning.sums.surface import Path, Surface
from ciprop.study.allocations import ALLOCATIONS
from ciprop.study.targets import TARGETS
from tests.planning import plain

QUICK = [method for method in METHODS if not method.is_costly]


def drawn(seed, allocation, first, last):
    """A design, and its surface over these sizes."""
    design = plain.random_design(seed, [0.1, 0.45, 0.55, 0.9], [first], QUICK, [allocation])
    method = next(one for one in QUICK if (one.measure.key, one.key) == (design["measure"], design["method"]))
    [target] = (TARGETS[name] for name in TARGETS if name in design)
    groups = counting_alike(*(Group(design[p], 1 - design[p]) for p in ("p1", "p2")))
    z = critical_value(design["confidence"], design["interval"])
    criterion = Criterion(method, design["interval"], target)
    sampling = Sampling(criterion, z, groups, plain.planned_effect(design), design[target.name])
    [(key, number)] = allocation.items()
    return design, Surface(sampling.slacks, groups, Path(ALLOCATIONS[key], number), first, last)


def plain_sums(design, sizes):
    return np.array([plain.assurance(design, *plain.groups(design, size)) for size in sizes])


@pytest.mark.parametrize("seed", range(12))
def test_a_scan_is_under_the_assurance_by_less_than_half_a_tooth(seed):
    allocation = [{"r": 1}, {"r": 0.3}, {"percent1": 35}, {"n1": 60}, {"n2": 150}, {"r": 1.5}][seed % 6]
    design, surface = drawn(seed, allocation, 600, 615)
    excess = plain_sums(design, range(600, 616)) - Scan(surface, 600, 615).least_chances()
    assert -1e-8 < excess.min() <= excess.max() < surface.chance([600]).tooth / 2 + 1e-8


@pytest.mark.parametrize("seed", range(6))
def test_teeth_stand_on_their_foot(seed):
    design, surface = drawn(seed, [{"n1": 40}, {"n2": 25}][seed % 2], 1500, 1530)
    teeth = [teeth_beside_fixed_group(surface, size) for size in range(1500, 1531)]
    height, foot = np.array(teeth).T
    above_foot = plain_sums(design, range(1500, 1531)) - foot
    assert np.all((above_foot > -1e-8) & (above_foot < 1.3 * height + 1e-8))
    assert np.abs(np.diff(foot, 2)).max() < height.max() / 10 + 1e-8
