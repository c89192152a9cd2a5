"""From a roster to grades."""
