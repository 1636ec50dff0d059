import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";

const length = z.number().positive();
const names = z.array(z.string().min(1));

export const importSettings = z.strictObject({
  dt: setting(length.optional(), "Frame time", "the time between two frames", "the files' own, or else 1"),
  dx: setting(length.optional(), "Spacing dx", "the particle spacing", "the one that gives a rest density of 1"),
  radius: setting(length.optional(), "Graph radius", "the radius of the graph", "1.45 dx"),
  bounds: setting(
    z.array(z.number()).min(4).max(6).optional(),
    "Bounds",
    "xmin,xmax,ymin,ymax[,zmin,zmax]",
    "around the particles",
  ),
  periodic: setting(
    z.string().optional(),
    "Periodic",
    "the periodic axes, such as x,y, or none",
    "those that particles cross",
  ),
  types: setting(
    z.string().optional(),
    "Particle types",
    "what the files' particle types are, such as 3=wall,5=fluid; also moving, rigid and none",
  ),
  fluid: setting(names.optional(), "Fluid", "of several series, the fluid ones, by a part of their names"),
  wall: setting(names.optional(), "Wall", "of several series, the walls", "those named bound, wall and the like"),
  overwrite,
});
