"""Runs the tester of random combinations. A disagreement names its seed and its job; these variables repeat it."""

import os
from collections import Counter

from relations import ARRAY_RELATIONS, IMAGE_RELATIONS, try_jobs

SEED = int(os.environ.get("GINTERP_RANDOM_SEED", "1"))
COUNT = int(os.environ.get("GINTERP_RANDOM_JOBS", "200"))
FIRST = int(os.environ.get("GINTERP_RANDOM_FIRST", "0"))


def test_random_jobs_keep_every_relation():
    checks = Counter()
    disagreements = list(try_jobs(SEED, range(FIRST, FIRST + COUNT), checks))
    assert not disagreements, "\n".join(disagreements)
    if (SEED, FIRST, COUNT) == (1, 0, 200) or COUNT >= 2000:  # others may miss a relation's conditions
        assert checks["refused"] < COUNT / 20
        assert [each.__name__ for each in ARRAY_RELATIONS + IMAGE_RELATIONS if not checks[each.__name__]] == []
