"""From rows in any order and spacing to a regular timeline."""
