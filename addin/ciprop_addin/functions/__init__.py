"""What the CI_* functions compute, whatever the spreadsheet."""
