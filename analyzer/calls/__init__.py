"""The call graph of Python code: what each file names and calls, resolved across the tree."""
