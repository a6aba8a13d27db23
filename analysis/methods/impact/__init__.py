"""Causal impact: what an intervention changed, against what would have happened without it."""
