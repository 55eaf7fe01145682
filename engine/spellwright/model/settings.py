"""The choices that an analysis depends on."""

from dataclasses import dataclass
from typing import Literal

from spellwright.base.arguments import checked_fields

Ordering = Literal["sum", "lex"]
Scales = Literal["tonal", "jazz"]
Level = Literal["phrases", "sections"]
Signatures = Literal["keep", "estimate", "none"]


@checked_fields
@dataclass(frozen=True, kw_only=True)
class Settings:
    """An algorithm with its options."""

    algorithm: str = "context"
    """`context`, `pse` or `ps13b`."""
    ordering: Ordering = "sum"
    """How PSE and PS13b order their costs."""
    published: bool = False
    """Run PSE or PS13b exactly as the paper does."""
    signatures: Signatures = "keep"
    """`keep` estimates for a file without any, such as MIDI. `none` writes none on any staff."""
    double_accidentals: bool = True
    """If false, F𝄪 is written G, as in an edition for beginners."""
    keys: Level = "phrases"
    """The level of key with which Context labels the measures."""
    scales: Scales = "tonal"
    """With `jazz`, PSE and PS13b also choose among church modes, melodic minors and blues."""
