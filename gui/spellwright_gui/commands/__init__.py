"""One module a menu. Each command is declared once, with all that there is to say of it."""
