"""These tests need the extra `train`. Where they are asked for, a missing PyTorch is an error."""

import os
from importlib.util import find_spec

if not os.environ.get("SPELLWRIGHT_TEST_TRAINING") and not find_spec("torch"):
    collect_ignore_glob = ["test_*.py"]
