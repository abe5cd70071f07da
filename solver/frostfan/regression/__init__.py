"""`frostfan hold`: a run's figures against those that a user stored."""
