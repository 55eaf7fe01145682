"""`python -m spellwright_gui`, and the bundle's entry point."""

import multiprocessing
import sys

from spellwright_gui.main import main

if __name__ == "__main__":
    multiprocessing.freeze_support()
    sys.exit(main())
