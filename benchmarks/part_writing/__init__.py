"""Part-writing, as marked by Spellwright and by a judge that shares no code with it."""
