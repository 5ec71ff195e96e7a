"""Running a solver beside the window: its thread, its compilation and its controls."""
