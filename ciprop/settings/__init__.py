"""From what people type or save to checked settings. A value is read and checked here, once."""
