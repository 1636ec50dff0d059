import { Pause, Play } from "lucide-react";
import { useEffect, useMemo, useState } from "react";
import { bareLength, movingBodies, naturalPeriod, type SceneOutline, withUnit } from "../../../api/contract.ts";
import { Button } from "../Button.tsx";
import { SelectField } from "../fields.tsx";
import { NumberBox } from "./Dimensions.tsx";
import { MotionPlot } from "./MotionPlot.tsx";
import { type ChosenMotion, motionIn, PRESETS, usualNumbers, withPreset } from "./motion-presets.ts";
import type { History } from "./use-history.ts";

const CHOICES = [["rest", "At rest"], ...Object.entries(PRESETS).map(([name, { label }]) => [name, label])] as [
  ChosenMotion["name"],
  string,
][];

const moves = (scene: SceneOutline) => Boolean(scene.motion) || movingBodies(scene).length > 0;

export interface MotionClock {
  /** Null while the preview is not playing. */
  time: number | null;
  play(plays: boolean): void;
}

/** The preview runs in real time, again and again. */
export function useMotionClock(scene: SceneOutline | undefined): MotionClock {
  const [plays, play] = useState(false);
  const [elapsed, setElapsed] = useState(0);
  const duration = plays && scene && moves(scene) ? scene.duration : undefined;
  useEffect(() => {
    if (!duration) return;
    const start = performance.now();
    let animation = requestAnimationFrame(function tick() {
      setElapsed((performance.now() - start) / 1000);
      animation = requestAnimationFrame(tick);
    });
    return () => cancelAnimationFrame(animation);
  }, [duration]);
  return { time: duration ? elapsed % duration : null, play };
}

interface MotionProps {
  history: History;
  scene: SceneOutline;
  clock: MotionClock;
}

/** The presets, the plot and the preview's button. The case's text must be one that can be drawn. */
export function MotionFields({ history: { text, change }, scene, clock }: MotionProps) {
  const chosen = useMemo(() => motionIn(text), [text]);
  const period = useMemo(() => naturalPeriod(scene), [scene]);
  if (!(period > 0 && period < Infinity) && !moves(scene)) return null;
  const step = scene.dx / bareLength(scene);
  function choose(name: ChosenMotion["name"]) {
    const numbers = name === "rest" || name === "own" ? [] : usualNumbers(name, scene);
    change(withPreset(text, { name, numbers }, step));
  }
  const choices = CHOICES.filter(([name]) => name !== "waves" || !scene.container);
  const boxes = chosen.name === "rest" || chosen.name === "own" ? [] : PRESETS[chosen.name].numbers;
  return (
    <>
      <fieldset className="row wrap dimensions" aria-label="Movement">
        <SelectField
          inline
          label="Motion"
          value={chosen.name}
          choices={chosen.name === "own" ? [["own", "The case's own"], ...choices] : choices}
          onChange={choose}
        />
        {boxes.map(([label, unit], k) => (
          <NumberBox
            key={`${chosen.name} ${label}`}
            label={label}
            unit={unit === "m" ? scene.units : scene.units || unit === "°" ? unit : undefined}
            value={chosen.numbers[k]}
            positive
            onChange={(number) =>
              change(withPreset(text, { ...chosen, numbers: chosen.numbers.with(k, number) }, step), "motion")
            }
          />
        ))}
        {scene.motion && period < Infinity && (
          <small title="By linear theory, for a rectangular tank without obstacles">
            Natural period{scene.container && " of a box this long"}: {withUnit(scene, period, "s", 3)}
          </small>
        )}
        <span className="grow" />
        {moves(scene) && (
          <Button icon={clock.time === null ? Play : Pause} onClick={() => clock.play(clock.time === null)}>
            {clock.time === null ? "Preview" : "Stop"}
          </Button>
        )}
      </fieldset>
      {moves(scene) && <MotionPlot scene={scene} duration={scene.duration} time={clock.time} />}
    </>
  );
}
