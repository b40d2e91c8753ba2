"""Files that are not PDDL: YAML documents, the domains and recipes on offer, and safe writing."""
