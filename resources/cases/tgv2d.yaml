title: Taylor-Green vortex, 2D
name: TGV
size: [1, 1]
dx: 0.02
dt: 0.0004
viscosity: 0.01
flow: ["-cos(2 pi x) sin(2 pi y)", "sin(2 pi x) cos(2 pi y)"]
duration: 5
trajectories: 100
quick: { dx: 0.04, trajectories: 20 }
