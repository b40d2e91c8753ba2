"""Scheduling: give each operation of each job a machine and a start time.

One model covers job shops, flexible job shops with setups, parallel machines, resources with
capacities, and repeated activities. docs/shops.md describes it, and docs/shop-papers.md the four
papers whose methods solve it.
"""
