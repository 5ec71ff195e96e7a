"""Job and plan files, and the piece lists of other programs."""
