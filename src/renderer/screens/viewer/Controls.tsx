import { Download, Gauge, Maximize, Ruler } from "lucide-react";
import { useState } from "react";
import { showDialog } from "../../store/app.ts";
import { type ColourField, FRAME_CHOICES, HOME, useViewer } from "../../store/viewer.ts";
import { Button, IconButton } from "../../ui/Button.tsx";
import { FIELD_NAMES, fieldLabel, rangeOf } from "../../ui/colours.ts";
import { CheckField, SelectField, TextField } from "../../ui/fields.tsx";
import { Popover } from "../../ui/Popover.tsx";
import { hasErrors, type Panel } from "../../ui/player/panels.ts";
import { isFilled } from "../../ui/player/picture.ts";
import { typedNumber } from "../../ui/reading.ts";

function RangeForm({ field, automatic }: { field: ColourField; automatic: [number, number] }) {
  const [texts, setTexts] = useState(() => useViewer.getState().ranges[field]?.map(String) ?? ["", ""]);
  const read = (pair: string[]) => {
    const [low, high] = pair.map((text, end) => (text.trim() === "" ? automatic[end] : typedNumber(text)));
    return typeof low === "number" && typeof high === "number" && low < high
      ? ([low, high] as [number, number])
      : undefined;
  };
  const type = (end: number, text: string) => {
    const next = texts.with(end, text);
    setTexts(next);
    useViewer.setState(({ ranges }) => ({
      ranges: { ...ranges, [field]: next.join("") === "" ? undefined : read(next) },
    }));
  };
  return (
    <div className="stack">
      <div className="two-columns">
        {["From", "To"].map((label, end) => (
          <TextField
            key={label}
            label={label}
            value={texts[end]}
            placeholder={String(automatic[end])}
            onChange={(text) => type(end, text)}
          />
        ))}
      </div>
      <small>
        {read(texts)
          ? "The range is the same for every panel and every frame."
          : "Give two numbers, the first below the second."}
      </small>
    </div>
  );
}

export function Controls({ panels, windows }: { panels: Panel[]; windows: number[] }) {
  const field = useViewer((state) => state.field);
  const walls = useViewer((state) => state.walls);
  const [reference] = panels;
  const filled = useViewer((state) => isFilled(state, reference.view));
  const arrows = useViewer((state) => state.arrows);
  const frame = useViewer((state) => state.frame);
  const showsGauges = useViewer((state) => state.showsGauges);
  return (
    <>
      {windows.length > 1 && (
        <SelectField
          inline
          label={reference.run ? "Window" : "Trajectory"}
          value={reference.windowIndex}
          choices={windows.map((index) => [index, String(index)])}
          onChange={(windowIndex) => useViewer.setState({ windowIndex })}
        />
      )}
      <SelectField
        inline
        label="Colour"
        value={field}
        choices={FIELD_NAMES.filter((name) => name !== "error" || hasErrors(panels)).map((name) => [
          name,
          fieldLabel(name, reference.view.scene),
        ])}
        onChange={(next) => useViewer.setState({ field: next })}
      />
      {field !== "type" && (
        <Popover icon={Ruler} label="Range">
          <RangeForm
            key={field}
            field={field}
            automatic={rangeOf(
              field,
              panels.map(({ view }) => view),
            )}
          />
        </Popover>
      )}
      <CheckField
        label={reference.view.domain.dim === 2 ? "Filled" : "Surface"}
        value={filled}
        onChange={(next) => useViewer.setState({ filled: next })}
      />
      <CheckField label="Arrows" value={arrows} onChange={(next) => useViewer.setState({ arrows: next })} />
      <CheckField label="Walls" value={walls} onChange={(next) => useViewer.setState({ walls: next })} />
      {reference.view.scene.motion && (
        <SelectField
          inline
          label="Seen from"
          value={frame}
          choices={FRAME_CHOICES}
          onChange={(next) => useViewer.setState({ frame: next })}
        />
      )}
      <div className="row grow toolbar-end">
        <IconButton
          icon={Maximize}
          label="Reset the view"
          onClick={() => useViewer.setState({ camera: HOME, follow: false })}
        />
        <Button
          icon={Gauge}
          aria-pressed={showsGauges}
          onClick={() => useViewer.setState({ showsGauges: !showsGauges })}
        >
          Gauges
        </Button>
        <Button icon={Download} onClick={() => showDialog("export")}>
          Export…
        </Button>
      </div>
    </>
  );
}
