title: Plane Poiseuille flow
units: mm
size: [48, 48]
walls: [y]
force: "0.2,0"
viscosity: 500 cSt
speed: 0.12
dx: 2
gauges:
  speeds: "profile:u:24,0,24,48"
  friction: "force:bottom"
duration: 4
