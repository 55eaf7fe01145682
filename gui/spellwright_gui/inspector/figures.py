"""How the algorithm decided, as rich text."""

from collections.abc import Sequence
from html import escape

from spellwright_gui.model.explanations import ExplanationText

_MOST_BESIDE = 2
"""With more figures than these, they get a table of their own."""


def as_html(text: ExplanationText, muted: str) -> str:
    """`muted` is the colour of captions."""
    explanation = text.explanation
    beside = len(explanation.columns) <= _MOST_BESIDE
    titles = explanation.columns if beside else ()
    rows = [_row("", titles, "", muted)] * bool(titles)
    rows += (
        _row(name, option.figures[: len(titles)], option.reason)
        for name, option in zip(text.names, explanation.options, strict=True)
    )
    remarks = (explanation.method, " ".join(explanation.facts))
    return (
        f"<table cellspacing='0' cellpadding='2' width='100%'>{''.join(rows)}</table>"
        + ("" if beside else _table(text, muted))
        + "".join(
            f"<p style='color: {muted}; margin: 6px 2px'>{escape(r)}</p>" for r in remarks if r
        )
    )


def _row(name: str, figures: Sequence[str], reason: str, colour: str = "") -> str:
    style = f"white-space: pre; padding-right: 8px; {colour and f'color: {colour}'}"
    cells = "".join(f"<td align='right' style='{style}'>{escape(each)}</td>" for each in figures)
    return (
        f"<tr><td style='{style}'>{_bold(name)}</td>{cells}"
        f"<td width='100%'>{escape(reason)}</td></tr>"
    )


def _table(text: ExplanationText, muted: str) -> str:
    """The options run across, since their names are short and the figures' titles long."""
    explanation = text.explanation
    names = "".join(f"<td align='right'>{_bold(name)}</td>" for name in text.names)
    rows = [f"<tr><td></td>{names}</tr>"]
    for place, title in enumerate(explanation.columns):
        cells = (escape(option.figures[place]) for option in explanation.options)
        figures = "".join(f"<td align='right'>{cell}</td>" for cell in cells)
        rows.append(f"<tr><td style='color: {muted}'>{escape(title)}</td>{figures}</tr>")
    return (
        "<table cellspacing='0' cellpadding='2' width='100%' "
        f"style='margin-top: 6px'>{''.join(rows)}</table>"
    )


def _bold(text: str) -> str:
    """The font has no heavier weight, and Qt would smear this one."""
    return f"<span style='font-weight: 600'>{escape(text)}</span>"
