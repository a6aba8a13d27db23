"""Structural breaks: segmentation, and the heterogeneity matrix of SSA."""
