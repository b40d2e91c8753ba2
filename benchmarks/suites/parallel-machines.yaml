# Tran and Beck's experiment, at a size for a quarter of an hour. See docs/shop-papers.md.
version: 1
time_limit: 30
memory_limit: 2048
instances:
  - recipe: parallel-machines
    name: two-machines
    set: ["jobs=10,20,30", machines=2, count=3]
  - recipe: parallel-machines
    name: ten-jobs
    set: [jobs=10, machines=5, count=3]
  - recipe: parallel-machines
    name: twenty-jobs
    set: [jobs=20, machines=5]
    planners: [c2, mip, auto]
planners:
  - {name: c1, planner: benders, options: cuts=c1}
  - {name: c2, planner: benders, options: cuts=c2}
  - {name: c3, planner: benders, options: cuts=c3}
  - mip
  - auto
