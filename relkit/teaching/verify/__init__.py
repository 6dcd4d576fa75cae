"""How a line of a derivation is verified: by `proof`, and against numbers by `trials`."""
