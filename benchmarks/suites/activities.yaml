# Barba and Del Valle's twelve settings, on 6 by 6 job shops. See docs/shop-papers.md.
version: 1
time_limit: 10
memory_limit: 2048
instances:
  - recipe: activities
    set: [count=3]
planners: [cp, auto]
