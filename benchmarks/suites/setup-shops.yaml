# The experiment of Oddi and others, on shops like their first fifteen. See docs/shop-papers.md.
version: 1
time_limit: 5
memory_limit: 2048
instances:
  - recipe: setup-shops
  - recipe: setup-shops
    name: no-setups
    set: [setups=0]  # The same shops, whose bounds the makespans are measured against.
    planners: [auto]
planners:
  - {name: random-0.3, planner: flattening, options: relax=random gamma=0.3}
  - {name: slack-0.3, planner: flattening, options: relax=slack gamma=0.3}
  - {name: random-0.7, planner: flattening, options: relax=random gamma=0.7}
  - {name: slack-0.7, planner: flattening, options: relax=slack gamma=0.7}
  - auto
