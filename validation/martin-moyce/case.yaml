title: Martin and Moyce's dam break, 2D
units: in
parameters: { a: 2.25 }
size: [11 a, 2.6 a]
fluid:
  - { from: [0, 0], to: [a, 2 a] }
dx: a / 15
gauges:
  front: "front"
duration: 0.35
