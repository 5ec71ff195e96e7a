"""What a plan comes to: its figures, lists, charts and thumbnails."""
