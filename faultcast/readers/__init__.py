"""Readers of the files that users bring: failure logs, profiles, coverage, test results."""
