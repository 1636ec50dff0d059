import { useEffect, useRef, useState } from "react";
import { z } from "zod";
import { counted, duration } from "../../../api/contract.ts";
import { attempt, capabilities, useApp, useWorkspace } from "../../store/app.ts";
import { desktop, request } from "../../store/connection.ts";
import { usePalette } from "../../store/theme.ts";
import { FRAME_CHOICES, useViewer, type ViewerState } from "../../store/viewer.ts";
import { Button } from "../Button.tsx";
import { Callout } from "../Callout.tsx";
import { Dialog } from "../Dialog.tsx";
import { CheckField, Segmented, SelectField, TextField } from "../fields.tsx";
import { readNumber } from "../reading.ts";
import { fileName, saveFile } from "../save-file.ts";
import { renderImage, renderVideo } from "./offscreen.ts";
import { type Panel, stepsOf } from "./panels.ts";

const KINDS = [
  ["video", "Video"],
  ["image", "Image"],
  ["series", "VTK series"],
] as const;
const CONTAINERS = [
  ["mp4", "MP4"],
  ["webm", "WebM"],
] as const;

const side = z.int().min(240).max(4096);

function usePictureForm(panels: Panel[], video: boolean, look?: Partial<ViewerState>) {
  const palette = usePalette();
  const range = stepsOf(panels);
  const [container, setContainer] = useState<"mp4" | "webm">("mp4");
  const [texts, setTexts] = useState({
    width: "1920",
    height: "1080",
    rate: "30",
    first: String(Math.min(1, range.last)),
    last: String(range.last),
  });
  const [share, setShare] = useState<number | null>(null);
  const stop = useRef(new AbortController());
  useEffect(() => () => stop.current.abort(), []);

  const step = z.int().min(range.first).max(range.last);
  const first = readNumber(step, texts.first);
  const readings = {
    width: readNumber(side, texts.width),
    height: readNumber(side, texts.height),
    rate: readNumber(z.int().min(1).max(120), texts.rate),
    first,
    last: readNumber(step.min(first.value ?? range.first), texts.last),
  };
  const field = (name: keyof typeof texts, label: string) => (
    <TextField
      label={label}
      value={texts[name]}
      fault={readings[name].fault}
      onChange={(text) => setTexts({ ...texts, [name]: text })}
    />
  );
  const [width = 0, height = 0, rate = 1, from = 0, to = 0] = Object.values(readings).map(({ value }) => value);
  const valid = Object.values(readings)
    .slice(0, video ? undefined : 2)
    .every(({ fault }) => !fault);
  const unfinished = video && panels.some(({ run }) => run && !run.facts.result);

  async function run() {
    const options = { panels, look: { ...useViewer.getState(), ...look }, palette, width, height };
    const title = `${panels[0].run?.facts.dataset ?? panels[0].label} ${options.look.field}`;
    if (!video) return saveFile(`${title} step ${options.look.step}`, "png", await renderImage(options));
    try {
      saveFile(
        title,
        container,
        await renderVideo(options, {
          container,
          rate,
          first: from,
          last: to,
          signal: stop.current.signal,
          onProgress: setShare,
        }),
      );
    } finally {
      setShare(null);
    }
  }

  const fields = (
    <>
      <p className="muted">
        {video ? "Every step" : "This step"} as the viewer shows it now, with its labels, legend and time.
      </p>
      <div className="three-columns">
        {field("width", "Width")}
        {field("height", "Height")}
        {video && (
          <>
            <SelectField label="Format" value={container} choices={CONTAINERS} onChange={setContainer} />
            {field("first", "From step")}
            {field("last", "To step")}
            {field("rate", "Frames per second")}
          </>
        )}
      </div>
      {video && valid && (
        <p className="muted">
          {counted(to - from + 1, "frame")}, {duration((to - from + 1) / rate)} of video.
          {container === "mp4" && (width % 2 || height % 2)
            ? " An odd size is encoded as VP9, which some players cannot open."
            : ""}
        </p>
      )}
      {unfinished && <Callout tone="warning">A video can be made once these runs have finished.</Callout>}
      {share !== null && <progress value={share} aria-label="Rendering the video" />}
    </>
  );
  return { fields, run, disabled: !valid || unfinished };
}

function useSeriesForm(panels: Panel[]) {
  const { path } = useWorkspace();
  const { exportFormats } = capabilities();
  const [index, setIndex] = useState(panels.length - 1);
  const [format, setFormat] = useState(exportFormats[0].name);
  const [typed, setTyped] = useState<string | null>(null);
  const [overwrite, setOverwrite] = useState(false);
  const [surface, setSurface] = useState(false);
  const [frame, setFrame] = useState(useViewer.getState().frame);
  const { run: source, side: which, view } = panels[index] ?? panels[0];
  const out = typed ?? [path, "exports", fileName(source?.id ?? "")].join(path.includes("\\") ? "\\" : "/");
  const choose = () =>
    desktop && attempt(desktop.chooseFolder("Export to").then((folder) => folder && setTyped(folder)));

  async function run() {
    await request("startExport", {
      runId: source?.id ?? "",
      out,
      ...(surface ? { surface } : { format }),
      reference: which === "reference",
      overwrite,
      ...(view.scene.motion && { frame }),
    });
    useApp.setState({ jobsOpen: true });
  }

  const fields = (
    <>
      <p className="muted">
        {surface
          ? "One VTP file of triangles per frame, with velocity and pressure, and the tank and the bodies beside them, for ParaView."
          : "One file per frame of every window, with id, type, velocity, density and error, for ParaView or a spreadsheet."}
      </p>
      <div className="two-columns">
        <SelectField
          label="Frames of"
          value={index}
          choices={panels.map(({ label }, k) => [k, label])}
          onChange={setIndex}
        />
        <SelectField
          label="Format"
          value={surface ? "surface" : format}
          choices={[
            ...exportFormats.map(({ name, label }) => [name, label] as const),
            ["surface", "The liquid's surface, as VTK XML"] as const,
          ]}
          onChange={(name) => {
            setSurface(name === "surface");
            if (name !== "surface") setFormat(name);
          }}
        />
        {view.scene.motion && (
          <SelectField label="Seen from" value={frame} choices={FRAME_CHOICES} onChange={setFrame} />
        )}
      </div>
      <div className="folder-field">
        <TextField
          label="Folder"
          value={out}
          onChange={setTyped}
          help={desktop ? undefined : "On the machine that runs the engine."}
        />
        {desktop && <Button onClick={choose}>Choose…</Button>}
      </div>
      <CheckField label="Allow replacing an earlier export there" value={overwrite} onChange={setOverwrite} />
      {!source?.facts.result && (
        <Callout tone="warning">This run has not finished. The export will wait for it.</Callout>
      )}
    </>
  );
  return { fields, run, disabled: out.trim() === "" };
}

interface ExportProps {
  panels: Panel[];
  /** What it begins with. */
  first?: (typeof KINDS)[number][0];
  /** What is drawn, whatever the viewer is set to. */
  look?: Partial<ViewerState>;
  onClose(): void;
}

export function ExportDialog({ panels, first = "video", look, onClose }: ExportProps) {
  const [kind, setKind] = useState(first);
  const picture = usePictureForm(panels, kind === "video", look);
  const series = useSeriesForm(panels);
  const { fields, ...action } = kind === "series" ? series : picture;
  useEffect(() => useViewer.setState({ playing: false }), []);
  return (
    <Dialog title="Export" onClose={onClose} action={{ label: "Export", ...action }}>
      <Segmented
        label="What to export"
        value={kind}
        choices={KINDS.filter(([name]) => name !== "series" || panels[0].run)}
        onChange={setKind}
      />
      {fields}
    </Dialog>
  );
}
