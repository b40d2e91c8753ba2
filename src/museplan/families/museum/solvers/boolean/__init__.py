"""The pseudo-Boolean encodings of the museum paper, and the solvers that it ran on them."""
