"""The searches, and the way from a job to whole numbers and back. `run.solve` is the entry."""
