# A family: each trajectory draws its own scene. The bundled model `tank` learned from it.
title: Family of tanks, 2D
name: TANK
size: [3..6, 2..2.5]
walls: [x, y]
fluid:
  - { from: [0, 0], to: [0.6..2.2, 0.5..1.5] }
  # A pool for the wave to run into
  - { from: [0, 0], to: [2..6, 0.1..0.4], chance: 0.2 }
obstacles:
  - count: 0..3
    oneOf:
      - { from: [0, 0], to: [0.15..0.7, 0.15..0.7], at: [1.3..5.5, 0] }
      - { from: [0, 0], to: [0.15..0.7, 0.15..0.7], at: [1.3..5.5, 0.1..0.6] }
      - { centre: [1.5..5.5, 0.1..0.8], radius: 0.1..0.35 }
      # A ramp, and a weir
      - { points: [[-1.4..-0.4, 0], [0, 0], [0, 0.2..0.7]], at: [2..6, 0] }
      - {
          points: [[-0.6..-0.15, 0], [0.15..0.6, 0], [0.05..0.15, 0.2..0.6], [-0.15..-0.05, 0.2..0.6]],
          at: [1.8..5.5, 0],
        }
dx: 0.05
frameTime: 0.05
speed: 1.75
viscosity: 0.00005
artificialViscosity: 0.06
cleanSurface: true
force: "0,-1"
duration: 8
trajectories: 120
quick: { trajectories: 6 }
