title: Lid-driven cavity, 2D
name: LDC
size: [1, 1]
walls: [x, y]
lid: 1
dx: 0.02
dt: 0.0004
viscosity: 0.01
backgroundPressure: 0.01
spinUp: 50
frames: [10000, 5000, 5000]
quick: { dx: 0.04, frames: 600 }
