title: Taylor-Green vortex, 3D
name: TGV
size: [6.283185307179586, 6.283185307179586, 6.283185307179586]
dx: 0.3141592653589793
dt: 0.005
viscosity: 0.02
flow: ["sin(x) cos(y) cos(z)", "-cos(x) sin(y) cos(z)", "0"]
duration: 30
trajectories: 200
quick: { dx: 0.6283185307179586, trajectories: 8 }
