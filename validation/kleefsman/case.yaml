# Measured at MARIN: Kleefsman et al., J. Comput. Phys. 206 (2005). It is SPHERIC's test 2.
title: Kleefsman's dam break, 3D
units: mm
up: z
size: [3220, 1000, 1000]
fluid:
  - { from: [1992, 0, 0], to: [3220, 1000, 550] }
obstacles:
  - { name: box, from: [663.5, 298.5, 0], to: [824.5, 701.5, 161] }
dx: 40
gauges:
  H1: "height:496,500"
  H2: "height:992,500"
  H3: "height:1488,500"
  H4: "height:2638,500"
  P1: "pressure:824.5,474.5,21"
  load: "force:box"
duration: 6
