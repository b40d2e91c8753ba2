"""`mip`: the mixed-integer programs that the papers compare their methods with, on HiGHS."""
