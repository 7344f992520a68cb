"""Writing and reading workbooks, with no spreadsheet program. All of it is private."""
