# A small road tanker brakes at 0.4 g. Its shell and its baffle, a plate with an opening, come from STL files.
title: Braking tanker
units: mm
up: z
container: { mesh: "bundled:tanker.stl" }
obstacles:
  - { name: baffle, mesh: "bundled:tanker-baffle.stl" }
fluid:
  - { share: 0.5 }
motion: { acceleration: ["-4 min(1, 10 max(0, min(t, 1 - t)))", 0, 0] }
gauges:
  front level: "height:950,0"
  baffle load: "force:baffle"
  shell load: "force:tank"
dx: 50
duration: 3
