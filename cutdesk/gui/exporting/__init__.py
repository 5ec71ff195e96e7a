"""Exporting and printing the plan in the window."""
