"""The methods, in a folder for each family, and the registry that finds them."""
