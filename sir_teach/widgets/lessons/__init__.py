"""The lessons' widgets, one module a lesson."""
