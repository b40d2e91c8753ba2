"""The planners for any domain, and the portfolio that `auto` chooses from."""
