"""What every sheet is drawn with: cells, styles and charts."""
