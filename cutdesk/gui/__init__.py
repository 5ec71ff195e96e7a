"""The window: one document with undo, and the panels that show and edit it."""
