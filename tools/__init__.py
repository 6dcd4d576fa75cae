"""Programs for those who edit the course. `run.py` calls them."""
