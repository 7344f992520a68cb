"""Every sentence about a plan, for the terminal, the cells, the report and the standalone planners alike."""
