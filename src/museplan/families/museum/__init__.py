"""The personalised museum visit: the walk and the works that give most utility in a time budget."""
