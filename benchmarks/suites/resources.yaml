# Heinz and Beck's four models, on 15 unary and 15 multi-capacity instances.
# See docs/shop-papers.md.
version: 1
time_limit: 10
memory_limit: 2048
instances:
  - recipe: resources
    set: ["jobs=12,16,22,26,32", count=1]
planners: [mip, benders, cp, cip, auto]
