"""A file for each sheet. Each writes its plain and its live form."""
