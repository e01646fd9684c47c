"""Measures of code, written once for every language."""
