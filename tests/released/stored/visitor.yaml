version: 1
minutes: 25
clock: "14:30"
type: family
pace: brisk
step_free: true
ratings: {Bronze Anchor: 9}
likes: [portrait, "period: 1600..1700"]
dislikes: [print]
must_see: [Storm over the Breakwater]
skip: [Four Winds]
seen: [Sleeping Seal]
closed: [glass]
start: hall
end: shop
