"""From text to a score-partwise tree. Nothing is fetched, and no other file is read."""

import re
from threading import Thread

from lxml import etree

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, say
from spellwright.musicxml.elements import Element, number, words

_CHARACTER = re.compile(rb"&([A-Za-z][\w.-]{0,40});")
_OWN_ENTITY = re.compile(rb"<!ENTITY\s+([\w.-]+)\s+[\"']")
_XML_ENTITIES = {b"amp", b"lt", b"gt", b"quot", b"apos"}
_CONTROL = re.compile(
    rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]"
    rb"|&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?:[0-8bcef]|1[\da-f]));",
    re.IGNORECASE,
)
_BARE_SIGN = re.compile(
    rb"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!#\d+;|#x[\da-fA-F]+;|[A-Za-z][\w.-]{0,40};)|<(?=[\s\d<=])",
    re.DOTALL,
)
_ESCAPED = {b"&": b"&amp;", b"<": b"&lt;"}


def parse_xml(text: bytes) -> Element:
    """Parse any UTF-8 XML. Raises lxml's XMLSyntaxError. A score's tree must start here.

    lxml keeps the names of tags in one table for each thread, and adds to it without the GIL. A
    tree that is read meanwhile would lose tags or crash, so each is parsed in a thread of its own.
    """
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities="internal",  # type: ignore[arg-type]
        no_network=True,
        load_dtd=False,
    )
    outcomes: list[Element | Exception] = []

    def read() -> None:
        try:
            outcomes.append(etree.fromstring(_without_outside_entities(text), parser))
        except Exception as error:
            outcomes.append(error)

    thread = Thread(target=read, name="XML")
    thread.start()
    thread.join()
    if isinstance(outcome := outcomes.pop(), Exception):
        raise outcome
    return outcome


def parse(text: bytes) -> tuple[Element, tuple[str, ...]]:
    """Parse UTF-8 MusicXML, with a warning if its text had to be mended."""
    root, warnings = parse_guarded(text)
    return _score(root), warnings


def parse_guarded(text: bytes) -> tuple[Element, tuple[str, ...]]:
    """A score's XML of any kind, within the limits and mended if need be."""
    _check_size(text)
    try:
        return parse_xml(text), ()
    except etree.XMLSyntaxError as error:
        line = error.lineno
    try:
        root = parse_xml(_mended(text))
    except etree.XMLSyntaxError as error:
        raise SpellwrightError(_complaint(text, error)) from error
    warning = say(
        "forbidden-characters",
        "Characters that XML forbids are repaired, the first at line {line}.",
        line=line,
    )
    return root, (warning,)


def read_version(root: Element) -> float:
    """The version of MusicXML that the root states, or else the DOCTYPE."""
    doctype = str(getattr(root.getroottree().docinfo, "public_id", None))
    named = re.search(r"MusicXML (\d\.\d)", doctype)
    return number(root.get("version")) or (float(named[1]) if named else 1.0)


def read_software(root: Element) -> list[str]:
    """The programs that wrote the file."""
    return [words(name) for name in root.iterfind("identification/encoding/software")]


def _score(root: Element) -> Element:
    _drop_namespace(root)
    if root.tag == "score-timewise":
        return _partwise(root)
    if root.tag == "opus":
        raise SpellwrightError(
            say("opus", "The file is a list of other scores: open one of those instead.")
        )
    if root.tag != "score-partwise":
        raise SpellwrightError(say("other-xml", "The file is XML, but not a MusicXML score."))
    return root


def _check_size(text: bytes) -> None:
    """Count in the text, since the tree takes ten times the memory."""
    limits.check(_count(text, b"<pitch", limits.NOTES), limits.NOTES, "notes")
    limits.check(
        _count(text, b"<note", limits.NOTES_AND_RESTS), limits.NOTES_AND_RESTS, "notes and rests"
    )
    if measures := _count(text, b"<measure", min(limits.MEASURES, limits.STAFF_MEASURES)):
        limits.check(measures, limits.STAFF_MEASURES, "measures in all its staves")
        limits.check(measures // max(1, text.count(b"<score-part ")), limits.MEASURES, "measures")
    if len(text) > min(limits.TAGS, 4 * limits.TAGS_WITHOUT_MUSIC):
        music = sum(map(text.count, (b"<note", b"<measure", b"<Note>", b"<Rest>", b"<Measure")))
        most = min(limits.TAGS, limits.TAGS_WITHOUT_MUSIC + limits.TAGS_OF_A_NOTE * music)
        limits.check(text.count(b"<"), most, "XML tags")
        limits.check(text.count(b'="') + text.count(b"='"), most, "XML attributes")


def _count(text: bytes, tag: bytes, limit: int) -> int:
    """0 if there are plainly no more than `limit`, since each pass through the text takes time."""
    if len(text) <= limit * len(tag) or text.count(tag) <= limit:
        return 0
    return sum(text.count(tag + after) for after in (b">", b" ", b"/"))


def _without_outside_entities(text: bytes) -> bytes:
    """Spell out characters such as &eacute;, which the DTD defines, and drop outside files."""
    if b"&" not in text:
        return text
    from html.entities import html5  # Slow to import.

    known = _XML_ENTITIES | set(_OWN_ENTITY.findall(text))

    def spelled_out(entity: re.Match[bytes]) -> bytes:
        if entity[1] in known:
            return entity[0]
        return b"".join(b"&#%d;" % ord(c) for c in html5.get(entity[1].decode() + ";", ""))

    # A CDATA section is literal text, so the odd pieces stay as they are.
    pieces = re.split(rb"(<!\[CDATA\[.*?(?:\]\]>|\Z))", text, flags=re.DOTALL)
    pieces[::2] = [_CHARACTER.sub(spelled_out, piece) for piece in pieces[::2]]
    return b"".join(pieces)


def _complaint(text: bytes, error: etree.XMLSyntaxError) -> Sentence:
    if "depth" in str(error).lower():
        return say(
            "too-deep",
            "The file is too large: its XML is nested more than {limit} levels deep.",
            limit=limits.NESTING,
        )
    if not re.search(rb"<(score-|museScore)", text):
        return say("not-musicxml", "The file is not a MusicXML score.")
    if not re.search(rb"</(score-partwise|score-timewise|museScore)", text):
        return say("cut-short", "The file is cut short: it ends in the middle of the score.")
    return say(
        "broken-xml", "The file is damaged: its XML is broken at line {line}.", line=error.lineno
    )


def _drop_namespace(root: Element) -> None:
    """MusicXML has no namespace, but some programs give it one."""
    if namespace := etree.QName(root).namespace:
        for element in root.iter(f"{{{namespace}}}*"):
            element.tag = etree.QName(element).localname
        etree.cleanup_namespaces(root)


def _partwise(timewise: Element) -> Element:
    root = parse_xml(b"<score-partwise/>")
    root.set("version", timewise.get("version", "1.0"))
    root.extend([child for child in timewise if child.tag != "measure"])
    parts: dict[str, Element] = {}
    for index, measure in enumerate(timewise.findall("measure")):
        for music in measure.findall("part"):
            name = music.get("id", "")
            if name not in parts:
                parts[name] = etree.SubElement(root, "part", id=name)
                limits.check(
                    len(parts) * len(timewise), limits.STAFF_MEASURES, "measures in all its staves"
                )
            part = parts[name]
            while len(part) < index:  # The part was left out of earlier measures.
                etree.SubElement(part, "measure", number=str(len(part) + 1))
            # An id must stay unique in the document.
            attributes = {str(key): str(value) for key, value in measure.items() if key != "id"}
            etree.SubElement(part, "measure", attributes).extend(list(music))
    return root


def _mended(text: bytes) -> bytes:
    """Programs copy control characters, or a bare & or <, from a title or a lyric."""
    return _BARE_SIGN.sub(lambda sign: _ESCAPED.get(sign[0], sign[0]), _CONTROL.sub(b"", text))
