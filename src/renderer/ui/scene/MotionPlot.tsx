import "./motion.css";
import { useMemo } from "react";
import {
  functionOf,
  type Motion,
  movingBodies,
  RADIANS_PER_DEGREE,
  rangeOf,
  type SceneOutline,
  type Signal,
  type SignalKind,
  short,
  shownUnit,
} from "../../../api/contract.ts";

const POINTS = 600;
const MOST_PLOTS = 3;

/** Each number of the scene's motions that is not always 0, over the run, in the unit that is shown. */
function curvesOf(scene: SceneOutline, duration: number) {
  const units = {
    length: shownUnit(scene, "m"),
    acceleration: shownUnit(scene, "m/s²"),
    angle: { name: "°", factor: 1 / RADIANS_PER_DEGREE },
  };
  const curve = (label: string, signal: Signal, kind: SignalKind) => {
    const at = functionOf(signal, kind, scene);
    const values = Array.from({ length: POINTS + 1 }, (_, k) => units[kind].factor * at((k * duration) / POINTS));
    return { label: units[kind].name ? `${label} (${units[kind].name})` : label, values };
  };
  const partsOf = (name: string, { move = [], acceleration = [], turn }: Motion) => [
    ...move.map((signal, axis) => curve(`${name}: ${scene.axes[axis]}`, signal, "length")),
    ...acceleration.map((signal, axis) => curve(`${name}: along ${scene.axes[axis]}`, signal, "acceleration")),
    ...(turn ? [curve(`${name}: turn`, turn, "angle")] : []),
  ];
  const movers = [...(scene.motion ? [{ name: "Tank", motion: scene.motion }] : []), ...movingBodies(scene)];
  return movers.flatMap(({ name, motion }) => partsOf(name, motion)).filter(({ values }) => values.some(Boolean));
}

/** The motions over time, with a line at `time`. */
export function MotionPlot({ scene, duration, time }: { scene: SceneOutline; duration: number; time: number | null }) {
  const curves = useMemo(() => curvesOf(scene, duration).slice(0, MOST_PLOTS), [scene, duration]);
  return (
    <div className="motion-plots">
      {curves.map(({ label, values }) => {
        const [least, most] = rangeOf([0, ...values]);
        const toY = (value: number) => (100 * (most - value)) / (most - least);
        return (
          <figure key={label} className="motion-plot">
            <small className="limits">
              <span>{short(most, 3)}</span>
              <span>{short(least, 3)}</span>
            </small>
            <svg role="img" aria-label={`${label} over time`} viewBox={`0 -4 ${POINTS} 108`} preserveAspectRatio="none">
              <path className="zero" d={`M0,${toY(0)}H${POINTS}`} />
              <path d={`M${values.map((value, k) => `${k},${toY(value).toFixed(1)}`).join("L")}`} />
              {time !== null && <path className="now" d={`M${(POINTS * time) / duration},-4v108`} />}
            </svg>
            <figcaption>
              <small>0</small>
              <small>{label}</small>
              <small>{`${short(duration, 3)} ${shownUnit(scene, "s").name}`}</small>
            </figcaption>
          </figure>
        );
      })}
    </div>
  );
}
