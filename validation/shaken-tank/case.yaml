# The check runs this with several periods in place of 1.228 s, which is linear theory's.
title: A gently shaken tank
units: mm
size: [1000, 600]
fluid:
  - { from: [0, 0], to: [1000, 400] }
motion:
  move: ["2 sin(2 pi t / 1.228) min(1, t)^2", 0]
dx: 33.33
gauges:
  centre: "centre"
duration: 10
