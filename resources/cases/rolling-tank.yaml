# Measured in Madrid: Souto-Iglesias et al., Ocean Eng. 38 (2011). It is SPHERIC's test 10.
title: Rolling tank, 2D
units: mm
size: [900, 508]
fluid:
  - { from: [0, 0], to: [900, 93] }
motion:
  turn: { table: "bundled:rolling-tank.csv" }
  about: [450, 0]
dx: 6.2
gauges:
  sensor: "pressure:0,93"
  load: "force:left"
duration: 8.3
