"""The commits that mark the course of a project: its releases, and the ends of its months."""
