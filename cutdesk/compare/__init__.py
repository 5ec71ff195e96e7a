"""Runs of job × solver × seed, with their tables and charts."""
