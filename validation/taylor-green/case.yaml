title: Taylor-Green vortex at Re = 100
size: [1, 1]
dx: 0.02
viscosity: 0.01
flow: ["-cos(2 pi x) sin(2 pi y)", "sin(2 pi x) cos(2 pi y)"]
gauges:
  speeds: "profile:u:0,0,0,1"
duration: 2
