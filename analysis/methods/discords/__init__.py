"""Discords: the stretches of a series that look like no other."""
