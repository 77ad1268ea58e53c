"""The command line. Nothing here imports Sage before the arguments have been read."""
