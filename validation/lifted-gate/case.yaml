# The waves take about 20 s to die down, and until then they raise the centre of mass.
title: A lifted gate
units: mm
size: [1500, 700]
fluid:
  - { from: [0, 0], to: [500, 450] }
obstacles:
  - { name: gate, from: [500, 0], to: [580, 650], motion: { move: [0, "min(600, 500 max(0, t - 0.3))"] } }
dx: 25
gauges:
  load: "force:gate"
  centre: "centre"
duration: 20
