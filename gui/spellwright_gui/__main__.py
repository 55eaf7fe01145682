"""`python -m spellwright_gui`, and the bundle's entry point."""

import sys

from spellwright_gui.main import main

if __name__ == "__main__":
    if getattr(sys, "frozen", False):  # Only a bundle needs it, and it is slow to import.
        import multiprocessing

        multiprocessing.freeze_support()
    sys.exit(main())
