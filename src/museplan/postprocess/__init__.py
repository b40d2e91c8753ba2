"""What is done with a valid plan: shortening it, and relaxing it to a partial order."""
