"""The command line and a student's folder."""
