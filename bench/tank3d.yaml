# The tank in 3D. A frame is 100 of the solver's longest steps, as it is in any case that does not say otherwise.
title: Tank with a block, 3D
name: TANK
size: [3.2, 1.8, 1.4]
walls: [x, y, z]
fluid:
  - { from: [0, 0, 0], to: [1.2, 1, 1.4] }
obstacles:
  - { from: [2, 0, 0.5], to: [2.5, 0.5, 0.9] }
dx: 0.1
speed: 1.75
viscosity: 0.00005
artificialViscosity: 0.06
cleanSurface: true
force: "0,-1,0"
duration: 7
