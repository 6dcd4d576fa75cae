"""What `python run.py bench` runs. Nothing here is a test: no time is ever asserted."""
