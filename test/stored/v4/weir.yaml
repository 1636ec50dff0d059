units: mm
up: z
origin: [100, -50]
size: [600, 400]
parameters: { depth: 240 }
fluid:
  - { from: [100, -50], to: [340, depth - 50] }
obstacles:
  - { name: weir, from: [420, -50], to: [540, 70] }
dx: 40
frameTime: 0.05
gauges:
  load: "force:weir"
  level: "height:200"
duration: 0.3
