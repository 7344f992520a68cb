"""Writing over a workbook of ours, without losing what its user has added."""
