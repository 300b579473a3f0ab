"""How a search is run: its jobs, their threads or Dask workers, and its checkpoint."""
