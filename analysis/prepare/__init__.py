"""Transforms and gap filling, as the analyst chose them."""
