"""Renderings of result objects, one module a format."""
