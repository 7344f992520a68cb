"""Excel for Windows: VBA wrappers call xlwings, which calls `ciprop_addin.udfs`."""
