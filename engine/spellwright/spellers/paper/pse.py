from spellwright.spellers.paper import spell_pse as spell

__all__ = ["spell"]
