"""The flow's state, and the transient SIMPLE step that advances it."""
