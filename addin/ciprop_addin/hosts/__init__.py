"""What binds the functions to each spreadsheet."""
