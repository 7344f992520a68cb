"""What the results are called and how they are put into words: said once, for every output."""
