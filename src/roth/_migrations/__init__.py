"""What it takes to open the pickles of earlier releases. Nothing else may depend on these files."""
