"""What scripts/gpu-check asks of a GPU."""
