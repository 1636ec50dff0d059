title: Still water, 2D
units: mm
size: [1000, 600]
fluid:
  - { from: [0, 0], to: [1000, 400] }
dx: 20
gauges:
  load: "force:left"
duration: 10
