"""The `ciprop` command. Spreadsheet libraries are imported only by the commands that need them."""
