title: Plane Couette flow
units: mm
size: [48, 48]
walls: [y]
gravity: 0
lid: 0.1
viscosity: 500 cSt
dx: 2
gauges:
  speeds: "profile:u:24,0,24,48"
  friction: "force:bottom"
  lid: "force:top"
duration: 4
