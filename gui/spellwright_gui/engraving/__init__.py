"""From a sheet to drawn pages. Verovio runs in a child process, so this file imports no Qt."""
