# The surface starts as half a cosine, 40 mm high. Linear theory gives a period of 1.228 s.
title: Standing wave, 2D
units: mm
size: [1000, 600]
fluid:
  - points:
      [
        [0, 0],
        [1000, 0],
        [1000, 360],
        [950, 360.5],
        [900, 362],
        [850, 364.4],
        [800, 367.6],
        [750, 371.7],
        [700, 376.5],
        [650, 381.8],
        [600, 387.6],
        [550, 393.7],
        [500, 400],
        [450, 406.3],
        [400, 412.4],
        [350, 418.2],
        [300, 423.5],
        [250, 428.3],
        [200, 432.4],
        [150, 435.6],
        [100, 438],
        [50, 439.5],
        [0, 440],
      ]
dx: 20
gauges:
  level: "height:40"
  centre: "centre"
  load: "force:left"
duration: 6.6
