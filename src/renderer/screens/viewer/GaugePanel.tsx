import { X } from "lucide-react";
import { useEffect, useState } from "react";
import {
  GAUGE_KINDS,
  GAUGE_LABELS,
  GAUGE_SYNTAX,
  type GaugeKind,
  measureSettings,
  messageOf,
  PRESSURE_CAVEAT,
  parseGauge,
} from "../../../api/contract.ts";
import { prefer, useApp } from "../../store/app.ts";
import { changeGauges, useGauges, usePlacing } from "../../store/gauges.ts";
import { seriesColour, usePalette } from "../../store/theme.ts";
import { useViewer } from "../../store/viewer.ts";
import { Button, IconButton } from "../../ui/Button.tsx";
import { TextField } from "../../ui/fields.tsx";
import { GaugeCard } from "../../ui/gauges/GaugeCard.tsx";
import { hasDensity, useReadings } from "../../ui/gauges/use-readings.ts";
import { type Panel, timeOf } from "../../ui/player/panels.ts";
import { readNumber } from "../../ui/reading.ts";
import { numberSettings } from "../../ui/settings.tsx";

/** While it plays, the charts follow at every so many steps, because drawing them takes longer than a frame. */
const CHART_EVERY = 20;

function hintOf(kind: GaugeKind | null, hasStart: boolean): string {
  if (!kind) return "Choose a gauge, then click where it goes.";
  if (kind === "force") return "Click the wall or the obstacle.";
  if (kind === "moment") return hasStart ? "Click the point to take it about." : "Click the wall or the obstacle.";
  if (kind !== "profile" && kind !== "volume") return "Click where it goes.";
  return `Click ${hasStart ? "the other" : "one"} ${kind === "profile" ? "end of the line" : "corner of the region"}.`;
}

function TypedGauge({ view }: Pick<Panel, "view">) {
  const [text, setText] = useState("");
  const [fault, setFault] = useState<string>();
  function add() {
    try {
      parseGauge(text, view.scene);
      changeGauges(view, (gauges) => [...gauges, text.trim()]);
      setText("");
    } catch (error) {
      setFault(messageOf(error));
    }
  }
  return (
    <form
      className="grow"
      onSubmit={(event) => {
        event.preventDefault();
        add();
      }}
    >
      <TextField
        label={view.scene.units ? `Or type one, in ${view.scene.units}` : "Or type one"}
        value={text}
        placeholder={view.scene.gauges[view.usualGauges[0]] ?? view.usualGauges[1]}
        tooltip={GAUGE_SYNTAX}
        fault={fault}
        onChange={(next) => {
          setText(next.slice(0, 200));
          setFault(undefined);
        }}
      />
    </form>
  );
}

function DensityField() {
  const [density, setDensity] = useState(() => String(useApp.getState().preferences.density));
  return numberSettings(measureSettings.shape, ["density"], { density }, (_, text) => {
    setDensity(text);
    const { value } = readNumber(measureSettings.shape.density, text);
    if (value !== undefined) prefer({ density: value });
  }).field("density");
}

export function GaugePanel({ panels }: { panels: Panel[] }) {
  const palette = usePalette();
  const [first] = panels;
  const { view } = first;
  const gauges = useGauges(view);
  const placing = usePlacing();
  const finished = panels.filter(({ run, side }) => !run || (side === "predicted" && run.facts.result));
  const sources = finished.map(({ place, key, label }, k) => ({
    place,
    version: key,
    name: label,
    colour: seriesColour(palette, k),
  }));
  const { readings, fresh } = useReadings(sources, gauges, view.scene);
  const step = useViewer((state) => (state.playing ? CHART_EVERY * Math.floor(state.step / CHART_EVERY) : state.step));
  const playing = useViewer((state) => state.playing);

  useEffect(() => {
    const gaugeMarks = readings.flatMap(({ results: [one] }, k) =>
      one?.result.extent ? [{ number: k + 1, kind: one.result.gauge.kind, ...one.result.extent }] : [],
    );
    useViewer.setState({ gaugeMarks });
  }, [readings]);
  useEffect(
    () => () => {
      useViewer.setState({ gaugeMarks: [] });
      usePlacing.setState({ kind: null, start: null });
    },
    [],
  );

  function choose(kind: GaugeKind) {
    const hasNoPlace = kind === "front" || kind === "centre";
    if (hasNoPlace) changeGauges(view, (all) => [...all, kind]);
    usePlacing.setState({ kind: hasNoPlace || kind === placing.kind ? null : kind, start: null });
  }
  const seek = (time: number) =>
    useViewer.setState({ step: Math.round((time - timeOf(first, 0)) / view.frameTime), playing: false });
  return (
    <section className="gauge-panel stack" aria-label="Gauges" aria-busy={!fresh}>
      <div className="row wrap gauge-kinds">
        {GAUGE_KINDS.map((kind) => (
          <Button key={kind} aria-pressed={placing.kind === kind} onClick={() => choose(kind)}>
            {GAUGE_LABELS[kind]}
          </Button>
        ))}
      </div>
      <small aria-live="polite">
        {sources.length === 0
          ? "The curves appear when the run has finished."
          : fresh
            ? hintOf(placing.kind, placing.start !== null)
            : "Reading the gauges…"}
      </small>
      {readings.map((one, k) => (
        <GaugeCard
          key={one.name}
          readings={one}
          time={playing && !one.results[0]?.result.distances ? undefined : timeOf(first, step)}
          onPick={seek}
          action={
            <>
              <span className="badge">{k + 1}</span>
              {!Object.hasOwn(view.scene.gauges, one.name) && (
                <IconButton
                  icon={X}
                  label={`Remove the gauge ${one.name}`}
                  onClick={() => changeGauges(view, (all) => all.filter((name) => name !== one.name))}
                />
              )}
            </>
          }
        />
      ))}
      <div className="row typed-gauge">
        <TypedGauge view={view} />
        {!hasDensity(view.scene) && <DensityField />}
      </div>
      {gauges.some((name) => /pressure|force|moment/i.test(view.scene.gauges[name] ?? name)) && (
        <small>{PRESSURE_CAVEAT}</small>
      )}
    </section>
  );
}
