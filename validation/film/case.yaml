title: A film of honey on a slope of 20°
units: mm
size: [48, 40]
walls: [y]
force: "3.355,-9.218"
viscosity: 5000 cSt
fluid: [{ from: [0, 0], to: [48, 24] }]
dx: 1
gauges:
  speeds: "profile:u:24,0,24,23"
  friction: "force:bottom"
duration: 0.6
