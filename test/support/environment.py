"""Where the tests find their data, and how hard the random ones try."""

import os
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
SHARED_DATA = Path(os.environ.get("ONTO_TEST_DATA", CHECKOUT.parent / "shared" / "data")).resolve()
NO_SHARED_DATA = (
    f"no public test data in {SHARED_DATA}: get it as docs/development.md says under Public data, "
    "and set ONTO_TEST_DATA"
)

IS_PACKED = bool(os.environ.get("ONTO_TEST_PACKED"))
SEED = int(os.environ.get("ONTO_TEST_SEED", "1"))
SCALE = float(os.environ.get("ONTO_TEST_SCALE", "1"))


def scaled(count):
    """The number of rounds for a random test that has `count` by default."""
    return max(1, round(count * SCALE))
