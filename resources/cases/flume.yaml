title: Dam break against a weir, 2D
units: mm
size: [1600, 800]
parameters: { depth: 440, crest: 160 }
fluid:
  - { from: [0, 0], to: [560, depth] }
obstacles:
  - { name: weir, from: [960, 0], to: [1120, crest] }
gauges:
  behind: "height:1400"
  load: "force:weir"
  tipping: "moment:weir:1120,0"
duration: 1.5
