"""Compiles the kernels now, so that no solve has to."""

import sys

from museplan.museum.solvers.compilation import compile_now

compile_now(wait="--unless-busy" not in sys.argv)
