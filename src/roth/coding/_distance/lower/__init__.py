"""The methods that prove lower bounds, one to a file."""
