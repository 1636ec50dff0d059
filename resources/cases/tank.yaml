title: Tank with a block, 2D
name: TANK
size: [4, 2]
walls: [x, y]
fluid:
  - { from: [0, 0], to: [1.4, 1.1] }
obstacles:
  - { from: [2.4, 0], to: [2.8, 0.4] }
dx: 0.05
frameTime: 0.05
speed: 1.75
viscosity: 0.00005
artificialViscosity: 0.06
cleanSurface: true
force: "0,-1"
duration: 8
