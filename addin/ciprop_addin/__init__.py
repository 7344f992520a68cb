"""The CI_* sheet functions and their hosts. Only `ciprop_addin.udfs` is public."""
