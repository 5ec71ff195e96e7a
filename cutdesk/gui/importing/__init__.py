"""The preview through which every list enters the window."""
