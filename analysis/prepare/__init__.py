"""What comes before any method: periods, transforms and gap filling."""
