"""Settings saved in files."""
