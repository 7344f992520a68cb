"""Reading a workbook: its cells, whether it is ours, and the settings that it holds."""
