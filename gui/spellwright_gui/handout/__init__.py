"""The score on paper: PDF files and printing."""

from spellwright_gui.handout.output import export_pdf, print_handout, write_pdf
from spellwright_gui.handout.printing import Handout

__all__ = ["Handout", "export_pdf", "print_handout", "write_pdf"]
