"""Git history: which commits changed which files, and which of them were bug fixes."""
