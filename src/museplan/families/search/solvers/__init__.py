"""The search family's solvers. Each sends ever better walks, and `exact` bounds as well."""
