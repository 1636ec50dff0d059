# The wheel makes one and a half turns, and so ends as it began.
title: A turning wheel
units: mm
size: [1000, 800]
fluid:
  - { from: [0, 0], to: [1000, 450] }
obstacles:
  - { name: wheel, from: [275, 250], to: [725, 325], motion: { turn: "135 min(t, 4)" } }
dx: 25
gauges:
  moment: "moment:wheel:500,287.5"
  centre: "centre"
duration: 8
