"""`benders`: logic-based Benders decomposition, for jobs of one operation."""
