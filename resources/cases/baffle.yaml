# A tank is shaken at about its natural period. A higher baffle calms the water.
title: Shaken tank with a baffle, 2D
units: mm
size: [1000, 640]
parameters: { height: 120, depth: 300, amplitude: 15, period: 1.32 }
fluid:
  - { level: depth }
obstacles:
  - { name: baffle, from: [480, 0], to: [525, height] }
motion: { move: ["amplitude sin(2 pi t / period) min(1, t / period)^2", 0] }
gauges:
  wall load: "force:right"
  baffle load: "force:baffle"
  level: "height:960"
dx: 15
duration: 5
