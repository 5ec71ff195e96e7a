"""Searches for lanes along rolls."""
