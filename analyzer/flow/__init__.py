"""Control flow: the language-neutral form, and the graphs built from it."""
