# Guided tours that share a lift: temporal tasks. See docs/guided-museum.md.
version: 1
family: guided
seed: 1
problems: 5

floors: 2
rooms: 3  # On each floor.
works: 6
guides: 2  # Each leads one group.
talks: 3  # For each group.

# The hours of the wing on the top floor, in minutes from the start.
opens: 20
closes: 45
reopens: 60
