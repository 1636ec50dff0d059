title: Lid-driven cavity at Re = 100
size: [1, 1]
walls: [x, y]
lid: 1
dx: 0.02
viscosity: 0.01
spinUp: 15
gauges:
  u: "profile:u:0.5,0,0.5,1"
  v: "profile:v:0,0.5,1,0.5"
duration: 3
