"""The part of the kit that finds two groups' sizes, for the planners by precision and by power."""
