"""xlwings Lite, for Excel on the Mac and the web: one file that carries ciprop inside it."""
