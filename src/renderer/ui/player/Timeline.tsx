import { Pause, Play, Repeat, StepBack, StepForward } from "lucide-react";
import type { CSSProperties } from "react";
import { useApp } from "../../store/app.ts";
import { SPEEDS, useViewer } from "../../store/viewer.ts";
import { IconButton } from "../Button.tsx";
import { SelectField } from "../fields.tsx";
import { failuresOf } from "./failures.ts";
import { togglePlaying } from "./keys.ts";
import { stepText } from "./legend.ts";
import { growingStep, type Panel, stepsOf } from "./panels.ts";

export function Timeline({ panels }: { panels: Panel[] }) {
  const state = useViewer();
  const { step, playing, loop, speed } = state;
  const { first, last, stride } = stepsOf(panels);
  const computed = useApp(() => growingStep(panels));
  const seek = (to: number) => useViewer.setState({ step: to, playing: false });
  const text = stepText(step, panels[0]);
  const failures = panels.flatMap((panel) =>
    failuresOf(panel).map((failure) => ({
      ...failure,
      text: `${panel.label}: ${failure.text}`,
      key: panel.key + failure.text,
    })),
  );
  return (
    <div className="timeline">
      <div className="transport">
        <IconButton icon={StepBack} label="One step back" onClick={() => seek(step - stride)} />
        <IconButton
          icon={playing ? Pause : Play}
          label={playing ? "Pause" : "Play"}
          onClick={() => useViewer.setState(togglePlaying(state, { first, last }))}
        />
        <IconButton icon={StepForward} label="One step on" onClick={() => seek(step + stride)} />
      </div>
      <div className="grow track">
        <input
          type="range"
          aria-label="Step"
          aria-valuetext={text}
          min={first}
          max={last}
          step={stride}
          value={step}
          onChange={(event) => seek(event.target.valueAsNumber)}
        />
        {failures.map(({ key, step: from, text: words, colour }) => (
          <button
            key={key}
            type="button"
            className="track-mark"
            aria-label={words}
            title={words}
            style={{ "--share": (from - first) / (last - first), color: colour } as CSSProperties}
            onClick={() => seek(from)}
          />
        ))}
        {computed !== undefined && (
          <progress aria-label="Frames computed" value={computed - first} max={last - first} />
        )}
      </div>
      <span className="step-text">{step > 0 ? `${text} of ${last}` : text}</span>
      <IconButton icon={Repeat} label="Loop" aria-pressed={loop} onClick={() => useViewer.setState({ loop: !loop })} />
      <SelectField
        inline
        label="Speed"
        value={speed}
        choices={SPEEDS.map((rate) => [rate, `${rate} frames/s`])}
        onChange={(rate) => useViewer.setState({ speed: rate })}
      />
    </div>
  );
}
