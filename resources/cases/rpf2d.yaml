title: Reverse Poiseuille flow, 2D
name: RPF
size: [1, 2]
dx: 0.025
dt: 0.0005
viscosity: 0.1
backgroundPressure: 0.05
force: "y>1 ? -1,0 : 1,0"
spinUp: 50
frames: [20000, 10000, 10000]
quick: { dx: 0.05, frames: 800 }
