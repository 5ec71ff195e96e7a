"""The sheet on screen: looking at it, locking parts of it, and editing it by hand."""
