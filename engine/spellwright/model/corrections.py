"""What the user has decided. It is kept apart from the estimates and laid over them."""

import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace

from spellwright.base.arguments import checked_fields
from spellwright.model.harmony import CadenceKind, Role
from spellwright.theory.keys import Key

_UNWRITABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@checked_fields
@dataclass(frozen=True)
class Corrections:
    """Pinned notes and keys, at concert pitch, and the teacher's own analysis."""

    spellings: Mapping[int, int] = field(default_factory=dict)
    """A spelling by the row of a struck note. Its tie chain follows it."""
    local_keys: Mapping[int, Key] = field(default_factory=dict)
    """A key by the index of a measure."""
    key: Key | None = None
    """The key of the piece."""
    key_changes: Mapping[float, Key] = field(default_factory=dict)
    """A key by the onset from which it holds, until the next change of key."""
    numerals: Mapping[float, str] = field(default_factory=dict)
    """A Roman numeral by the onset of its chord."""
    _: KW_ONLY
    cadences: Mapping[float, CadenceKind | None] = field(default_factory=dict)
    """A cadence by the onset of its last chord. None says that there is none."""
    roles: Mapping[int, Role] = field(default_factory=dict)
    """By row. Each note of a tie chain has its own, as a suspension and its preparation do."""
    texts: Mapping[float, str] = field(default_factory=dict)
    """A line of text by the onset over which it stands."""

    def __bool__(self) -> bool:
        return any(vars(self).values())


def without_labels(corrections: Corrections) -> Corrections:
    """What binds the analysis. Cadences, roles and texts are only laid over its result."""
    return replace(corrections, cadences={}, roles={}, texts={})


def one_line(text: str) -> str:
    """As every format can hold it.

    >>> one_line(" a\\tsequence\\n")
    'a sequence'
    """
    return " ".join(_UNWRITABLE.sub(" ", text).split())
