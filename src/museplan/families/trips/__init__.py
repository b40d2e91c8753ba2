"""The Traveller's Problem: the cheapest flights from home through all destinations and back."""
