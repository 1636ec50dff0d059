// Which frames go to training, to validation and to the test.
import { evenlySpread, mean } from "../base/lists.ts";
import { SPLITS, type SplitName } from "../base/splits.ts";
import { short } from "../base/text.ts";
import { squaredDistance } from "../space/domain.ts";
import type { Playback } from "./playback.ts";

/** Frames `from` to `to` of a run, as one trajectory of a split. */
export interface Cut {
  split: SplitName;
  playback: Playback;
  from: number;
  to: number;
}

type Piece = Omit<Cut, "playback">;

/** Six input frames, and one to predict. */
const LEAST_FRAMES = 7;
/** The share of the trajectories, or of the frames, that validation and the test each get. */
const HELD_OUT = 0.2;
/** Splits are alike if the mean speed of each is within this factor of the whole run's. */
const ALIKE = 1.2;
const MOST_ROUNDS = 8;
const SAMPLED_MOVES = 200;

/** Pieces of these lengths, end to end. */
function laidOut(pieces: [SplitName, number][]): Piece[] {
  let at = 0;
  return pieces.map(([split, length]) => {
    at += length;
    return { split, from: Math.round(at - length), to: Math.round(at) };
  });
}

/** The ways to cut a run, from the longest pieces to the shortest: in three, and then in rounds of training, the other two, and training. */
function waysToCut(length: number): Piece[][] {
  const heldIn = (rounds: number) => Math.max(LEAST_FRAMES, Math.round((HELD_OUT * length) / rounds));
  const ways = [
    laidOut([
      ["train", length - 2 * heldIn(1)],
      ["valid", heldIn(1)],
      ["test", heldIn(1)],
    ]),
  ];
  for (let rounds = 1; rounds <= MOST_ROUNDS; rounds++) {
    const held = heldIn(rounds);
    const trained = (length / rounds - 2 * held) / 2;
    if (trained < held) break;
    for (const turn of [0, 1]) {
      const round = (k: number): [SplitName, number][] => {
        const [first, second] = (k + turn) % 2 ? (["valid", "test"] as const) : (["test", "valid"] as const);
        return [
          ["train", trained],
          [first, held],
          [second, held],
          ["train", trained],
        ];
      };
      ways.push(laidOut(Array.from({ length: rounds }, (_, k) => round(k)).flat()));
    }
  }
  return ways;
}

/** The root-mean-square move into some of the frames. */
function movesOf(playback: Playback): { index: number; move: number }[] {
  return evenlySpread(playback.clock.stops.slice(1), SAMPLED_MOVES).flatMap(({ index }) => {
    const [before, after] = playback.views(index - 1, index + 1);
    return after ? [{ index, move: Math.sqrt(squaredDistance(playback.domain, after.frame, before.frame)) }] : [];
  });
}

/** The longest pieces whose splits are alike, or else those that come nearest, with the factor by which the furthest split is off. */
function piecesOf(playback: Playback): { pieces: Piece[]; unlike: number } {
  const moves = movesOf(playback);
  const speedIn = (pieces: Piece[]) =>
    mean(
      moves.filter(({ index }) => pieces.some(({ from, to }) => index > from && index < to)).map(({ move }) => move),
    );
  const ways = waysToCut(playback.clock.length).map((pieces) => {
    const ratios = SPLITS.map(
      (split) =>
        (speedIn(pieces.filter((piece) => piece.split === split)) ?? Number.NaN) / (speedIn(pieces) ?? Number.NaN),
    );
    return {
      pieces,
      unlike: Math.max(1, ...ratios.filter((ratio) => !Number.isNaN(ratio)).map((ratio) => Math.max(ratio, 1 / ratio))),
    };
  });
  return (
    ways.find(({ unlike }) => unlike <= ALIKE) ?? ways.reduce((best, way) => (way.unlike < best.unlike ? way : best))
  );
}

/** Three or more trajectories are shared out whole. Fewer are cut in time. */
export function cutsOf(runs: Playback[]): { cuts: Cut[]; warnings: string[] } {
  const whole = (splitOf: (k: number) => SplitName) =>
    runs.map((playback, k) => ({ split: splitOf(k), playback, from: 0, to: playback.clock.length }));
  const named = runs.map(({ trajectory }) => trajectory.split);
  if (new Set(named).size > 1 && !named.includes(undefined))
    return { cuts: whole((k) => named[k] ?? "train"), warnings: [] };
  if (runs.length >= SPLITS.length) {
    const held = Math.max(1, Math.round(HELD_OUT * runs.length));
    return {
      cuts: whole((k) => (k < runs.length - 2 * held ? "train" : k < runs.length - held ? "valid" : "test")),
      warnings: [],
    };
  }
  if (runs.some(({ clock }) => clock.length < SPLITS.length * LEAST_FRAMES)) {
    const warning = `This is too short to split, which takes ${SPLITS.length * LEAST_FRAMES} frames or three trajectories. It is all in the test split: it can be viewed, but not trained on.`;
    return { cuts: whole(() => "test"), warnings: [warning] };
  }
  const found = runs.map(piecesOf);
  const unlike = Math.max(...found.map((own) => own.unlike));
  return {
    cuts: found.flatMap(({ pieces }, k) => pieces.map((piece) => ({ ...piece, playback: runs[k] }))),
    warnings:
      unlike > ALIKE ** 2
        ? [
            `The run is too short to be cut into splits that are alike: the speed in one is ${Number.isFinite(unlike) ? `a factor of ${short(unlike, 2)}` : "far"} off that of the whole. Save more frames, or import three runs.`,
          ]
        : [],
  };
}
