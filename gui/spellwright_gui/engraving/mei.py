"""What Verovio can draw from MEI but misreads in MusicXML, added to its own MEI of an excerpt."""

from collections.abc import Mapping
from fractions import Fraction
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from spellwright_gui.engraving.system import Job, Signs

_SIGNS = {-2: "ff", -1.5: "3qf", -1: "f", -0.5: "1qf", 0.5: "1qs", 1: "s", 1.5: "3qs", 2: "x"}
MEI = "{http://www.music-encoding.org/ns/mei}"
XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_FINEST = 2048  # Parts of a whole note. A smaller gap is an error of rounding.
_ONE_EVENT = (f"{MEI}chord", f"{MEI}bTrem", f"{MEI}fTrem")


def is_needed(job: Job) -> bool:
    return bool(
        job.staff_signatures or job.octave_lines or job.half_ties or job.heights or job.clefs
    )


def completed(mei: str, job: Job) -> str:
    ElementTree.register_namespace("", MEI[1:-1])
    root = ElementTree.fromstring(mei)
    measures = {int(each.attrib[XML_ID][1:]): each for each in root.iter(f"{MEI}measure")}
    for parent in [*root.iter(f"{MEI}section"), *root.iter(f"{MEI}ending")]:
        for measure in parent.findall(f"{MEI}measure"):
            if signatures := job.staff_signatures.get(int(measure.attrib[XML_ID][1:])):
                _set_signatures(parent, measure, signatures)
    for index, staff, first, last, octaves, beat in job.octave_lines:
        start = {"startid": f"#{first}"} if beat is None else {"tstamp": f"{beat:.6f}"}
        ends = {"staff": str(staff), **start, "endid": f"#{last}"}
        size = {"dis": str(7 * abs(octaves) + 1), "dis.place": "above" if octaves > 0 else "below"}
        SubElement(measures[index], f"{MEI}octave", ends | size)
    for index, staff, note in job.half_ties:
        SubElement(measures[index], f"{MEI}tie", staff=str(staff), tstamp="0", endid=f"#{note}")
    if job.heights or job.clefs:
        _place_clefs(root, measures, job)
    return ElementTree.tostring(root, encoding="unicode")


def _set_signatures(parent: Element, measure: Element, signatures: Mapping[int, Signs]) -> None:
    """Verovio gives every staff the first staff's change of key. In MEI each can have its own."""
    at = list(parent).index(measure)
    if at and parent[at - 1].tag == f"{MEI}scoreDef":
        definition = parent[at - 1]
    else:
        parent.insert(at, definition := Element(f"{MEI}scoreDef"))
    group = SubElement(definition, f"{MEI}staffGrp")
    for staff, signs in signatures.items():
        key = SubElement(SubElement(group, f"{MEI}staffDef", n=str(staff)), f"{MEI}keySig")
        if isinstance(signs, int):
            key.set("sig", f"{abs(signs)}{'s' if signs > 0 else 'f'}" if signs else "0")
        else:
            for letter, alter in signs:
                SubElement(
                    key, f"{MEI}keyAccid", pname=letter.lower(), accid=_SIGNS.get(alter, "n")
                )


def _place_clefs(root: Element, measures: dict[int, Element], job: Job) -> None:
    """By time, with every note under them set at its own height.

    Left to itself, Verovio draws a clef where some voice ends, and keeps one clef for each voice.
    """
    parents = {child: parent for parent in root.iter() for child in parent}
    notes = {note.get(XML_ID): note for note in root.iter(f"{MEI}note")}
    for name, height in job.heights.items():
        if name in notes:
            notes[name].set("loc", str(height))
    last: dict[tuple[int, int], Element] = {}
    for count, (index, staff, before, sign, line, octaves) in enumerate(job.clefs):
        clef = Element(f"{MEI}clef", {XML_ID: f"clef-{count}"}, shape=sign, line=str(line))
        if octaves:
            clef.set("dis", str(7 * abs(octaves) + 1))
            clef.set("dis.place", "above" if octaves > 0 else "below")
        if before in notes:
            event = notes[before]
            while parents[event].tag in _ONE_EVENT:
                event = parents[event]
            parent = parents[event]
            parent.insert(list(parent).index(event), clef)
        else:
            parent = _layer_to_the_barline(measures[index], staff)
            parent.append(clef)
        while parent.tag != f"{MEI}staff":
            parent = parents[parent]
        if parent.get("n") != str(staff):
            clef.set("staff", str(staff))
        last[index, staff] = clef
    for (index, staff), clef in last.items():
        _carry_on(measures[index], staff, clef)


def _layer_to_the_barline(measure: Element, staff: int) -> Element:
    """One of this staff's own: a clef that closes another's draws all later notes over here."""
    element = next(each for each in measure.iterfind(f"{MEI}staff") if each.get("n") == str(staff))
    own = element.findall(f"{MEI}layer") or [SubElement(element, f"{MEI}layer")]
    whole = [layer for layer in own if layer.find(f"{MEI}mRest") is not None]
    layer = max(whole or own, key=_length)
    gap = max(map(_length, measure.iter(f"{MEI}layer"))) - _length(layer)
    if not whole and (share := Fraction(gap).limit_denominator(_FINEST)):
        ratio = {"num": str(share.denominator), "numbase": str(share.numerator)}
        unseen = {"num.visible": "false", "bracket.visible": "false"}
        SubElement(SubElement(layer, f"{MEI}tuplet", ratio | unseen), f"{MEI}space", dur="1")
    return layer


def _length(element: Element) -> float:
    """In whole notes, as Verovio lays them out."""
    if element.get("grace"):
        return 0
    if duration := element.get("dur"):
        value = {"breve": 2, "long": 4, "maxima": 8}.get(duration) or 1 / float(duration)
        return value * (2 - 0.5 ** int(element.get("dots", 0)))
    total = sum(map(_length, element))
    if element.tag == f"{MEI}tuplet":
        total *= int(element.get("numbase", 1)) / (int(element.get("num", 1)) or 1)
    return round(total / 2 if element.tag == f"{MEI}fTrem" else total, 6)


def _carry_on(measure: Element, staff: int, clef: Element) -> None:
    """The next line opens with the clef that comes last in the text, so say the latest again."""
    number = str(staff)
    found = [
        (layer, other)
        for each in measure.iterfind(f"{MEI}staff")
        for layer in each.iterfind(f"{MEI}layer")
        for other in layer.iter(f"{MEI}clef")
        if other.get("staff", each.get("n")) == number
    ]
    layer, other = found[-1]
    if other is not clef:
        again = Element(f"{MEI}clef", sameas=f"#{clef.get(XML_ID)}")
        if other.get("staff"):
            again.set("staff", number)
            parent = next(each for each in layer.iter() if other in each)
            parent.insert(list(parent).index(other) + 1, again)
        else:
            layer.append(again)
