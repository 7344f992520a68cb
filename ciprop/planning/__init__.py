"""From checked settings to result rows."""
