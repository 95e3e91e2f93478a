"""Road networks, candidate sites, routes and coordinates."""
