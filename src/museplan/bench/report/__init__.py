"""Tables and plots of an experiment, for the terminal, a web page and a paper."""
