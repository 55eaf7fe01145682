"""Small tools for reading and editing the tree."""

import math
from collections.abc import Container
from functools import lru_cache
from typing import TypeAlias

from lxml import etree

Element: TypeAlias = etree._Element


@lru_cache(maxsize=1 << 12)  # A score repeats a few texts many thousands of times.
def number(text: str | None) -> float | None:
    """A finite decimal, or None. Some programs write it with their country's comma."""
    try:
        value = float((text or "").replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def words(element: Element | None) -> str:
    """An element's text on one line."""
    return "" if element is None else " ".join((element.text or "").split())


def new(tag: str, text: str | None = None, /, **attributes: str) -> Element:
    element = etree.Element(tag, attributes)
    element.text = text
    return element


def around(tag: str, /, *children: Element, **attributes: str) -> Element:
    element = etree.Element(tag, attributes)
    element.extend(children)
    return element


def direction(mark: Element, staff: str | None, **attributes: str) -> Element:
    on = [new("staff", staff)] if staff else []
    return around("direction", around("direction-type", mark), *on, **attributes)


def insert(parent: Element, child: Element, before: Container[str]) -> None:
    """Put `child` ahead of the first element named in `before`, since the schema fixes order."""
    index = next((i for i, other in enumerate(parent) if other.tag in before), len(parent))
    insert_at(parent, index, child)


def insert_at(parent: Element, index: int, child: Element) -> None:
    """Insert with the neighbours' indentation."""
    indent = parent.text if (parent.text or "").isspace() else None
    child.tail = indent
    if index and index == len(parent):
        child.tail, parent[-1].tail = parent[-1].tail, indent
    parent.insert(index, child)


def remove(child: Element) -> None:
    parent, previous = child.getparent(), child.getprevious()
    if previous is not None:
        previous.tail = child.tail
    if parent is not None:
        parent.remove(child)
