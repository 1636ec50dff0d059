# The acceleration rises over two natural periods, which leaves little sloshing.
title: A tank that speeds up
units: mm
size: [1000, 700]
fluid:
  - { from: [0, 0], to: [1000, 300] }
motion:
  acceleration: ["2 min(1, t / 2.64)", 0]
dx: 20
gauges:
  h1: "height:100"
  h2: "height:300"
  h3: "height:500"
  h4: "height:700"
  h5: "height:900"
duration: 6
