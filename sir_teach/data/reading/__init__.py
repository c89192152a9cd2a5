"""From bytes to a table to a series of counts."""
