# Dam breaks 0.6 m deep. The spacing decides how many particles that is.
units: m
size: [1.6..2.6, 1.2]
fluid:
  - { from: [0, 0], to: [0.36..0.9, 0.6] }
  - { from: [0, 0], to: [1.6, 0.08..0.16], chance: 0.15 }
obstacles:
  - count: 0..2
    oneOf:
      - { from: [0, 0], to: [0.13..0.35, 0.13..0.35], at: [1..2.3, 0] }
      - { centre: [1.1..2.3, 0.15..0.45], radius: 0.08..0.16 }
      - { points: [[-0.6..-0.25, 0], [0, 0], [0, 0.2..0.35]], at: [1.5..2.6, 0] }
duration: 2
