"""Solvers side by side on the job in the window."""
