"""The growth entries of the catalogue."""
