# The CIEMito flume in Barcelona. x counts from the face of the piston at rest.
title: Piston flume, 2D
units: mm
origin: [-124, 0]
size: [5139, 496]
fluid:
  - { points: [[0, 0], [2970, 0], [2970, 20], [5015, 235], [5015, 310], [0, 310]] }
obstacles:
  - { name: piston, from: [-62, 0], to: [0, 496], motion: { move: [{ table: "bundled:piston-flume.csv" }, 0] } }
  - { name: beach, points: [[2970, 0], [2970, 20], [5015, 235], [5015, 0]] }
dx: 15.5
gauges:
  WG1: "height:350"
  WG2: "height:1800"
  WG3: "height:3090"
  load: "force:piston"
duration: 10
