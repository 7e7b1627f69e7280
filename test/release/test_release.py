"""What each release must bring along."""

import json

from support.cache import scalar
from support.environment import CHECKOUT


def test_the_version_is_the_same_everywhere(db):
    version = scalar(db, "SELECT extversion FROM pg_extension WHERE extname = 'ontocache'")
    meta = json.loads((CHECKOUT / "META.json").read_text())
    assert meta["version"] == meta["provides"]["ontocache"]["version"] == version
    assert f'\nversion = "{version}"\n' in (CHECKOUT / "python/pyproject.toml").read_text()

    released = {path.stem for path in (CHECKOUT / "test/release/dumps").glob("*.sql")}
    paths = (
        "SELECT source FROM pg_extension_update_paths('ontocache') WHERE target = %s AND path <> ''"
    )
    upgradable = {source for (source,) in db.execute(paths, [version])}
    assert released - {version} == upgradable
