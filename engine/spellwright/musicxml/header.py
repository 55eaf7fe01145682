"""The title, the composer and the names of the parts."""

from spellwright.musicxml.elements import Element, number, words


def read_title(root: Element) -> str:
    work, movement = words(root.find("work/work-title")), words(root.find("movement-title"))
    if work and movement and work != movement:
        return f"{work}: {movement}"
    return work or movement or _credit(root, "title") or _largest_credit(root)


def read_composer(root: Element) -> str:
    return words(root.find("identification/creator[@type='composer']")) or _credit(root, "composer")


def read_part_names(root: Element) -> dict[str | None, str]:
    """By the part's id."""
    listed = root.iterfind("part-list/score-part")
    return {part.get("id"): words(part.find("part-name")) for part in listed}


def _credit(root: Element, kind: str) -> str:
    return words(root.find(f"credit[credit-type='{kind}']/credit-words"))


def _largest_credit(root: Element) -> str:
    """Many programs give the title only as the largest centred text on the first page."""
    centred = [
        text
        for credit in root.iterfind("credit")
        if credit.get("page", "1") == "1" and credit.find("credit-type") is None
        for text in credit.findall("credit-words")[:1]
        if "center" in (text.get("justify"), text.get("halign")) and text.get("valign") != "bottom"
    ]
    return words(max(centred, key=lambda text: number(text.get("font-size")) or 0, default=None))
