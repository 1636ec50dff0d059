title: Reverse Poiseuille flow, 3D
name: RPF
size: [1, 2, 0.5]
dx: 0.05
dt: 0.001
viscosity: 0.1
backgroundPressure: 0.02
force: "y>1 ? -1,0,0 : 1,0,0"
spinUp: 50
frames: [10000, 5000, 5000]
quick: { dx: 0.1, frames: 100 }
