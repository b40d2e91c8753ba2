"""`counts`: an integer program chooses how often each action occurs, and a search orders them.

docs/counts.md gives the method, and `search.py` joins its parts.
"""
