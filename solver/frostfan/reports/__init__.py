"""What a run's results say: in words, in plots and as a page."""
