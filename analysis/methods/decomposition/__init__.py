"""What a series is made of. These analyses describe it and list no findings, so none is registered."""
