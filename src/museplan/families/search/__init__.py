"""The Optimal Search Path: the steps that most probably find a moving object."""
