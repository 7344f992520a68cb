"""What a study is: its settings, targets, allocations and adjustments, each declared once."""
