"""Confidence limits from arrays of counts. Nothing here checks its input."""
