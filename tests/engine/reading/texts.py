"""Small ABC, Humdrum and MEI files, and what was read from them."""

from spellwright import load
from spellwright.theory.pitch import ascii_name


def opened(folder, text, encoding="utf-8", **options):
    (folder / "tune.txt").write_bytes(text.encode(encoding))
    return load(folder / "tune.txt", **options)


def timed(score):
    """The struck notes, as in `F#4@1.5`."""
    notes = score.notes
    rows = zip(score.spellings, notes.midi, notes.onset, notes.struck, strict=True)
    return " ".join(f"{ascii_name(int(s), int(m))}@{o:.3g}" for s, m, o, struck in rows if struck)


def found(score, path):
    return " ".join(score.tree.root.xpath(path))


def said(score):
    """The kind of each warning, or of each thing that one lists as left out."""
    return [
        each.kind
        for warning in score.warnings
        for each in (
            warning.facts["things"].facts["items"] if warning.kind == "dropped" else [warning]
        )
    ]


def abc(music, key="C", header=""):
    return f"X:1\nM:4/4\nL:1/4\n{header}K:{key}\n{music}\n"


def kern(lines):
    """Commas stand for tabs, and slashes with spaces for line ends."""
    return lines.replace(" / ", "\n").replace(",", "\t") + "\n"


def mei(*measures, score='keysig="0"', staff=""):
    """Each measure is a layer's content, then optionally `|` and the control events."""
    body = "".join(
        f'<measure n="{number}"><staff n="1"><layer n="1">{layer}</layer></staff>'
        f"{controls}</measure>"
        for number, (layer, _, controls) in enumerate((m.partition("|") for m in measures), 1)
    )
    return (
        '<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0"><music><body><mdiv>'
        f'<score><scoreDef meter.count="4" meter.unit="4" {score}><staffGrp><staffDef n="1" '
        f'lines="5" clef.shape="G" clef.line="2" {staff}/></staffGrp></scoreDef>'
        f"<section>{body}</section></score></mdiv></body></music></mei>"
    )


def note(name, more="", dur=4):
    return f'<note pname="{name[0]}" oct="{name[1]}" dur="{dur}" {more}/>'
