version: 1
name: released
time_limit: 20
memory_limit: 2048
seeds: [1]
instances:
  - recipe: paper
    set: [rooms=12, arcs=24, works=60, floors=1, entrances=1, exits=1, minutes=30, profile=unif, null_share=0, master_share=0, rhythm=1]
    only: small
    sample: 1
    planners: [exact, greedy, four-moves, killed]
  - domains: watering
    only: p1
    planners: [exhaustive, bad-option]
planners:
  - exact
  - greedy
  - {name: killed, planner: clasp}  # Its worker was sent SIGSEGV after it had found a plan.
  - {name: four-moves, planner: clasp, options: moves=4}
  - {planner: exhaustive, mode: optimal, as_written: true}
  - {name: bad-option, planner: enhsp, options: -wh x}
