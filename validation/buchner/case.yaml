title: Buchner's dam break, 2D
units: mm
size: [3220, 1800]
fluid:
  - { from: [0, 0], to: [1200, 600] }
dx: 20
gauges:
  wall: "pressure:3220,120"
duration: 1.8
