"""Reading what people type: numbers, lists, series and names. A value is read and checked here, once."""
