"""Searches for whole orders, cut from many sheets."""
