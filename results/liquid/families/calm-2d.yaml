# A surface that starts tilted, in a tank that leans, so that the water sloshes gently.
units: m
parameters: { length: 1..2.2, depth: 0.25..0.6, tilt: 0.03..0.12 }
size: [length, 1]
fluid:
  - { points: [[0, 0], [length, 0], [length, depth - tilt], [0, depth + tilt]] }
obstacles:
  - { from: [0, 0], to: [0.13..0.25, 0.13..0.2], at: [0.3..0.7, 0], chance: 0.4 }
force: "-0.8..0.8,-9.81"
duration: 3
