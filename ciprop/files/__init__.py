"""Reading files: settings, tables of scenarios and tables of counts."""
