from spellwright.spellers.paper import spell_ps13b as spell

__all__ = ["spell"]
