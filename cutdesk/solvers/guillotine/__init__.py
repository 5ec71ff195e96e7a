"""Searches for one sheet cut from edge to edge."""
