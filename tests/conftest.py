import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "linux":  # A window that a test starts as a program follows the system.
    os.environ.update(LC_ALL="C.UTF-8", LANGUAGE="")
if sys.platform == "win32":  # There the offscreen platform knows no fonts of its own.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"], "Fonts")))

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_data_folder(tmp_path_factory):
    """What the developer has marked in the example class must not reach the tests."""
    with pytest.MonkeyPatch.context() as patch:
        for variable in ("XDG_DATA_HOME", "APPDATA"):
            patch.setenv(variable, str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def corpus():
    """The folder of a corpus under $SPELLWRIGHT_DATA. The test is skipped without it."""

    def folder(name):
        data = os.environ.get("SPELLWRIGHT_DATA")
        if not data or not (Path(data) / name).is_dir():
            pytest.skip(f"{name} is not in $SPELLWRIGHT_DATA")
        return Path(data) / name

    return folder
