# A tank that rolls and sways near its first natural period, so that a bore runs from wall to wall.
units: m
parameters: { length: 0.6..1.1, depth: 0.11..0.2, tuning: 0.85..1.2, roll: 0..6, sway: 0.005..0.03 }
size: [length, 0.6]
fluid:
  - { from: [0, 0], to: [length, depth] }
motion:
  move: ["sway tanh(t t) sin(pi tuning sqrt(9.81 depth) t / length)", 0]
  turn: "-roll tanh(t t) sin(pi tuning sqrt(9.81 depth) t / length)"
  about: [0.4, 0]
duration: 5
