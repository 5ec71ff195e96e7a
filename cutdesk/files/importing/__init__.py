"""Piece lists and benchmark instances as jobs.

Every format becomes tables of text (`sources`), which are split at their headers (`sections`) and
read row by row (`rows`) with the words of `vocabulary`. `reader` is the entry.
"""
