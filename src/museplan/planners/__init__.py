"""An adapter for each planner, the limits they run under, and the choice among them."""
