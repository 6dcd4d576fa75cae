"""Integration, root finding and Monte Carlo. Nothing here knows of reliability models."""
