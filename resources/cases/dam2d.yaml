title: Dam break, 2D
name: DAM
size: [5.366, 2]
walls: [x, y]
margin: 0.1
fluid:
  - { from: [0, 0], to: [2, 1] }
# To put a block in its way, remove the marks before the next two lines.
# obstacles:
#   - { from: [3, 0], to: [3.3, 0.4] }
dx: 0.02
dt: 0.0003
speed: 1.4142135623730951
viscosity: 0.00005
artificialViscosity: 0.1
densityEvolution: true
force: "0,-1"
duration: 12
trajectories: 50
quick: { dx: 0.05, trajectories: 6 }
