"""Searches for one sheet with a free layout."""
