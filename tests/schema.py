"""The MusicXML 4.0 schema, with its two imports taken from its own folder."""

from functools import cache

from lxml import etree


@cache
def musicxml_schema(folder):
    text = (folder / "musicxml.xsd").read_bytes().replace(b"http://www.musicxml.org/xsd/", b"")
    return etree.XMLSchema(etree.fromstring(text, base_url=str(folder / "musicxml.xsd")))
