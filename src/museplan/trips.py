"""Flight trips: the cheapest way from home through all destinations and back."""
