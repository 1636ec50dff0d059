// Trains the network of `liquid` on whole runs, by an evolution strategy: it tries a random change of the weights in
// both directions on one scene, and moves towards the one that lies closer to the solver.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BlowUpError } from "../../src/engine/base/errors.ts";
import { normals } from "../../src/engine/base/random.ts";
import { isMovedBy, runOf, STATE_SIZE } from "./network.ts";
import { GROUPS, setupsOf } from "./scenes.ts";
import { floorOf, type Lesson, lessonOf, mean, score } from "./score.ts";

const ROUNDS = 100;
const KEPT_EVERY = 20;
/** The groups of the scenes of one round. Besides those it has one, in turn. */
const ROUND = { always: [1, 3, 0, 1, 8, 3, 1, 4], inTurn: [2, 3, 5, 3] };
/** A scene moves the weights by at most this share of the change that it tried. */
const RATE = 0.22;
/**
 * Ten points more of compressed fluid count as much as a depth error that is 12% higher, and so does a centre of mass
 * that lies 6% too high. Without the second the fluid learns to swell, because evenly spread particles score well.
 */
const COST = { compressed: 1.2, swell: 2 };

async function lossOf(state: number[], seed: number, lesson: Lesson): Promise<number> {
  try {
    const { error, compressed, swell } = await score(runOf(state, seed), lesson);
    return Math.log(error / floorOf(lesson)) + COST.compressed * compressed + COST.swell * swell;
  } catch (error) {
    if (error instanceof BlowUpError) return 3;
    throw error;
  }
}

/** The state after every so many rounds. It goes on from what `folder` has. */
export async function train(folder: string): Promise<number[][]> {
  const path = join(folder, "training.json");
  const saved: { round: number; state: number[]; kept: number[][] } = existsSync(path)
    ? JSON.parse(readFileSync(path, "utf8"))
    : { round: 0, state: new Array(STATE_SIZE).fill(0), kept: [] };
  if (saved.round >= ROUNDS) return saved.kept;
  const lessons: Lesson[][] = GROUPS.map(() => []);
  for (const [k, group] of GROUPS.entries())
    for (const setup of setupsOf(group, "train")) lessons[k].push(await lessonOf(folder, setup));

  while (saved.round < ROUNDS) {
    const { round, state } = saved;
    const groups = [...ROUND.always, ROUND.inTurn[round % ROUND.inTurn.length]];
    const losses: number[] = [];
    for (const [k, group] of groups.entries()) {
      const lesson = lessons[group][(7 * round + k) % lessons[group].length];
      const { dim } = lesson.setup.particles.domain;
      const change = normals(`change ${round} ${k}`, STATE_SIZE).map((part, at) => (isMovedBy(dim, at) ? part : 0));
      const tried = (sign: number) => state.map((weight, at) => weight + sign * change[at]);
      const [ahead, back] = [await lossOf(tried(1), round, lesson), await lossOf(tried(-1), round, lesson)];
      // The bound keeps one wild splash from deciding a round.
      const step = RATE * (1 - (0.9 * round) / ROUNDS) * Math.tanh((back - ahead) / 0.3);
      for (const [at, part] of change.entries()) state[at] += step * part;
      losses.push(ahead, back);
    }
    if (++saved.round % KEPT_EVERY === 0) saved.kept.push([...state]);
    writeFileSync(path, JSON.stringify(saved));
    console.error(`Round ${saved.round} of ${ROUNDS}: loss ${mean(losses).toFixed(3)}`);
  }
  return saved.kept;
}
