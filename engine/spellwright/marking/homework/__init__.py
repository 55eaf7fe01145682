"""Marking harmony homework: part-writing, numerals and figured bass. See docs/homework.md."""
