import { z } from "zod";
import { overwrite, setting } from "../base/settings.ts";
import { LENGTH_UNIT_NAMES } from "../base/units.ts";

const length = z.number().positive();
const names = z.array(z.string().min(1));

const arrayName = z.string().min(1).optional();

export const USUAL_MOST_LOST = 0.05;

export const importSettings = z.strictObject({
  dt: setting(length.optional(), "Frame time", "the time between two frames", "the files' own, or else 1"),
  dx: setting(length.optional(), "Spacing dx", "the particle spacing", "the one that gives a rest density of 1"),
  radius: setting(length.optional(), "Graph radius", "the radius of the graph", "1.45 dx"),
  bounds: setting(
    z.array(z.number()).min(4).max(6).optional(),
    "Bounds",
    "xmin,xmax,ymin,ymax[,zmin,zmax]",
    "the files' own, or around the particles",
  ),
  periodic: setting(
    z.string().optional(),
    "Periodic",
    "the periodic axes, such as x,y, or none",
    "the files' own, or those that particles cross",
  ),
  units: setting(
    z.enum([...LENGTH_UNIT_NAMES, "none"]).optional(),
    "Unit of length",
    "the unit of the files' lengths; times are then seconds",
    "the files' own",
  ),
  density: setting(length.optional(), "Density", "the fluid's density, in kg/m³ if there are units", "the files' own"),
  types: setting(
    z.string().optional(),
    "Particle types",
    "what the files' particle types or bodies are, such as 3=wall,lid=moving; also moving, rigid and none",
  ),
  fluid: setting(names.optional(), "Fluid", "of several series, the fluid ones, by a part of their names"),
  wall: setting(names.optional(), "Wall", "of several series, the walls", "those named bound, wall and the like"),
  leaveOut: setting(names.optional(), "Leave out", "of several series, those that are no part of the flow"),
  numbered: setting(
    z.enum(["parts", "trajectories"]).optional(),
    "Numbered series",
    "whether series that differ in a number are the parts of one flow",
    "parts if they share their frames and never their space",
  ),
  idArray: setting(
    arrayName,
    "Id array",
    "the array of ids, or none to trust the order of the rows",
    "the solver's, or the one that keeps the flow smooth",
  ),
  typeArray: setting(
    arrayName,
    "Type array",
    "the array of particle types, or none",
    "the solver's, or one called type or tag",
  ),
  timeArray: setting(
    arrayName,
    "Time array",
    "the field or column of the time, or none to take the frames as evenly spaced",
    "TimeValue, time or t",
  ),
  mostLost: setting(
    z.number().min(0).max(1).optional(),
    "Share that may leave",
    "the share of the particles that may leave a run, which are left out of every frame",
    String(USUAL_MOST_LOST),
  ),
  overwrite,
});

/** Those of the command and the library. The app previews an import instead. */
export const importOptions = importSettings.extend({
  dryRun: setting(
    z.boolean().default(false),
    "Dry run",
    "say what would be made and what was guessed, and write nothing",
  ),
});
