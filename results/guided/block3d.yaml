title: Dam break around a block, 3D
name: BLOCK
size: [3.2, 1.6, 1.4]
walls: [x, y, z]
fluid:
  - { from: [0, 0, 0], to: [1.2, 0.8, 1.4] }
obstacles:
  - { from: [2, 0, 0.5], to: [2.5, 0.5, 0.9] }
dx: 0.1
dt: 0.0008
speed: 1.5
viscosity: 0.00005
artificialViscosity: 0.3
densityEvolution: true
force: "0,-1,0"
duration: 6.4
trajectories: 4
