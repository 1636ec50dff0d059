size: [1, 1]
dx: 0.125
viscosity: 0.1
force: "y>0.5 ? -1,0 : 1,0"
spinUp: 1
frames: [4, 3, 3]
