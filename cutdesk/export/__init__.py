"""The one drawing of a pattern, and every file that a plan is exported as."""
