"""Failure logs: tables of times or counts, issue-tracker exports and a repository's fixes."""
