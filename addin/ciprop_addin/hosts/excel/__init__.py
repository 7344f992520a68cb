"""Excel for Windows: VBA wrappers reach xlwings' COM server through its DLL, and that calls `ciprop_addin.udfs`."""
