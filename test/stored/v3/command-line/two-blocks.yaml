# The blocks are listed from right to left.
size: [1.5, 0.7]
walls: [x, y]
fluid:
  - { from: [0, 0], to: [0.95, 0.5] }
obstacles:
  - { from: [1.1, 0], to: [1.3, 0.2] }
  - { from: [0.3, 0.1], to: [0.5, 0.3] }
dx: 0.05
frameTime: 0.05
viscosity: 0.00005
artificialViscosity: 0.06
cleanSurface: true
force: "0,-1"
duration: 0.45
