"""Predicts where a code base will need fixes and how reliable it is."""
