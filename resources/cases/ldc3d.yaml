title: Lid-driven cavity, 3D
name: LDC
size: [1, 1, 0.5]
walls: [x, y]
lid: 1
dx: 0.041666666666666664
dt: 0.0009
viscosity: 0.01
backgroundPressure: 0.01
spinUp: 50
frames: [10000, 5000, 5000]
quick: { dx: 0.08333333333333333, frames: 60 }
