"""From what the analyst chose to what is cleaned, reviewed and kept."""
