"""The Optimal Search Path problem: find the path that most probably detects a moving object.

The problem is that of Morin, Papillon, Abi-Zeid, Laviolette and Quimper (2012), "Constraint
Programming for Path Planning with Uncertainty". Equation numbers in this package are theirs.
"""
