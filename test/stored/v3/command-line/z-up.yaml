size: [0.6, 0.4, 0.6]
walls: [x, y, z]
fluid:
  - { from: [0, 0, 0], to: [0.6, 0.4, 0.4] }
dx: 0.1
viscosity: 0.001
artificialViscosity: 0.1
force: "0,0,-1"
frames: [3, 3, 7]
