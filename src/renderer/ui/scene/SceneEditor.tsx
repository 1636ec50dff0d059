import type { Parametrised } from "./case-parameters.ts";
import { useVarying, VaryContext } from "./use-varying.ts";
import "./scene.css";
import { Circle, Droplet, FileBox, Redo2, Rotate3d, Square, TriangleRight, Undo2, Waves } from "lucide-react";
import { useEffect, useMemo, useRef, useState } from "react";
import {
  GEOMETRY_EXTENSIONS,
  meshesOf,
  obstacleName,
  type SceneOutline,
  type Shape,
  type ShapeKind,
} from "../../../api/contract.ts";
import { attempt } from "../../store/app.ts";
import { addGeometryFile, fetchGeometry } from "../../store/geometry.ts";
import { useAnswer } from "../../store/use-answer.ts";
import { dialogIsOpen } from "../../store/use-keys.ts";
import { Button, IconButton } from "../Button.tsx";
import { CheckField } from "../fields.tsx";
import { canDeepen, withDepth } from "./case-depth.ts";
import { gaugesIn, type PlacedKind, withGauge } from "./case-gauges.ts";
import {
  type DrawnScene,
  drawnScene,
  readScene,
  type ShapeList,
  type ShapePlace,
  withShape,
  withWritten,
} from "./case-text.ts";
import type { Editing } from "./editing.ts";
import { GaugeTools } from "./GaugeTools.tsx";
import { MotionFields, useMotionClock } from "./MotionFields.tsx";
import { marksOf } from "./marks.ts";
import { posesAt } from "./poses.ts";
import { SceneView } from "./SceneView.tsx";
import { SelectionFields } from "./SelectionFields.tsx";
import { SpaceView } from "./SpaceView.tsx";
import { newShape, roundStep } from "./shape-edits.ts";
import { useFills } from "./use-fills.ts";
import type { History } from "./use-history.ts";
import { useNamedFiles } from "./use-named-files.ts";

const NEW_SHAPES = [
  ["Water", "fluid", "box", Droplet],
  ["Level", "fluid", "fill", Waves],
  ["Block", "obstacles", "box", Square],
  ["Disc", "obstacles", "disc", Circle],
  ["Polygon", "obstacles", "polygon", TriangleRight],
] as const;

function useUndoKeys({ undo, redo }: History): void {
  useEffect(() => {
    const listener = (event: KeyboardEvent) => {
      const key = event.key.toLowerCase();
      const isTyping = event.target instanceof Element && event.target.matches("input[type=text]");
      if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || isTyping || dialogIsOpen()) return;
      event.preventDefault();
      (key === "y" || event.shiftKey ? redo : undo)?.();
    };
    addEventListener("keydown", listener);
    return () => removeEventListener("keydown", listener);
  }, [undo, redo]);
}

function FileButton() {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button
        icon={FileBox}
        aria-label="Add a geometry file"
        title="STL, OBJ, STEP or DXF. You can also drop it on the window."
        onClick={() => input.current?.click()}
      >
        File…
      </Button>
      <input
        ref={input}
        type="file"
        hidden
        accept={GEOMETRY_EXTENSIONS.join()}
        onChange={({ target }) => {
          if (target.files?.[0]) attempt(addGeometryFile(target.files[0]));
          target.value = "";
        }}
      />
    </>
  );
}

/** The engine's last scene, once its geometry can be drawn. */
function usePlanned(outline: SceneOutline | undefined): DrawnScene | undefined {
  const ids = outline ? meshesOf(outline).map(({ mesh }) => mesh.id) : [];
  const { fresh, fault } = useAnswer(ids, outline && (() => fetchGeometry(outline)));
  const isReady = ids.length === 0 || (fresh && !fault);
  return useMemo(() => (outline && isReady ? drawnScene(outline, outline.dx) : undefined), [outline, isReady]);
}

function ownerOf({ obstacles }: DrawnScene, selected: ShapePlace | null): string {
  if (selected?.list === "fluid") return "water";
  return selected && obstacles[selected.index] ? obstacleName(obstacles[selected.index], selected.index) : "tank";
}

/** A case's shapes, to be dragged. `planned` is the engine's last scene, which is shown when the text cannot be edited here. */
export function SceneEditor({
  history: given,
  planned: outline,
  onVary,
}: {
  history: History;
  planned: SceneOutline | undefined;
  onVary?(chosen: Parametrised): void;
}) {
  const { history, varyOf } = useVarying(given, onVary);
  const planned = usePlanned(outline);
  const { text, change, undo, redo } = history;
  const files = useNamedFiles(text, [], outline && meshesOf(outline).map(({ mesh }) => mesh.id));
  // The text reads differently once its files have come.
  const written = useMemo(() => readScene(text), [text, files]);
  const [selected, setSelected] = useState<ShapePlace | null>(null);
  const [dragged, setDragged] = useState<{ place: ShapePlace; shape: Shape } | null>(null);
  const [snaps, setSnaps] = useState(true);
  const [placing, setPlacing] = useState<PlacedKind | "">("");
  useUndoKeys(history);
  const clock = useMotionClock(outline);
  const poses = outline && clock.time !== null ? posesAt(outline, clock.time) : undefined;

  const settled = written ?? planned;
  const scene = useMemo(
    () =>
      written && dragged
        ? { ...written, [dragged.place.list]: written[dragged.place.list]?.with(dragged.place.index, dragged.shape) }
        : settled,
    [written, dragged, settled],
  );
  const isSpace = scene?.size.length === 3;
  const isPlanned = planned?.units === written?.units && planned?.size.length === written?.size.length;
  const grid = written && {
    size: written.size,
    upAxis: written.upAxis,
    step: roundStep((isPlanned && planned?.dx) || written.dx || written.size[0] / 100),
    snaps,
  };
  const fills = useFills(settled, isPlanned ? outline?.dx : undefined);
  const gauges = useMemo(() => (written ? gaugesIn(text, written) : []), [text, written]);
  const marks = settled ? marksOf(settled, gauges, isPlanned ? outline?.flaws : []) : [];
  const editing: Editing | undefined =
    grid && !poses
      ? {
          grid,
          selected,
          onSelect: setSelected,
          onDrag: (place, next) => setDragged({ place, shape: next }),
          onChange(place, next) {
            setDragged(null);
            if (!next) setSelected(null);
            change(withShape(text, place, next));
          },
        }
      : undefined;
  function add(list: ShapeList, kind: ShapeKind) {
    if (!written || !grid) return;
    const place = { list, index: written[list]?.length ?? 0 };
    change(
      kind === "fill"
        ? withWritten(text, place, { share: 0.25 })
        : withShape(text, place, newShape(list, kind, written, grid)),
    );
    setSelected(place);
  }
  function onPlace(words: string) {
    change(withGauge(text, words));
    setPlacing("");
  }

  return (
    <div className="scene-editor stack">
      <div className="row wrap scene-tools">
        {NEW_SHAPES.map(([flatLabel, list, kind, icon]) => {
          const label = isSpace && kind === "disc" ? "Ball" : flatLabel;
          return (
            <Button
              key={kind + list}
              icon={icon}
              aria-label={`Add ${label.toLowerCase()}`}
              disabled={!written}
              onClick={() => add(list, kind)}
            >
              {label}
            </Button>
          );
        })}
        <FileButton />
        {written && canDeepen(written) && (
          <Button icon={Rotate3d} onClick={() => change(withDepth(text, written))}>
            Make 3D
          </Button>
        )}
        <span className="grow" />
        <CheckField
          label={<span title="Shapes snap to the particles' spacing">Snap</span>}
          value={snaps}
          onChange={setSnaps}
        />
        <IconButton icon={Undo2} label="Undo" disabled={!undo} onClick={undo} />
        <IconButton icon={Redo2} label="Redo" disabled={!redo} onClick={redo} />
      </div>
      <div className="scene-views">
        {scene && isSpace && (
          <SpaceView
            {...{ scene, editing, poses, marks }}
            surface={fills.surface}
            placing={placing ? { kind: placing, onPlace } : undefined}
          />
        )}
        {scene && !isSpace && (
          <SceneView {...{ scene, editing, poses, marks }} fills={dragged?.shape.fill ? [] : fills.outlines} />
        )}
      </div>
      {written ? (
        <VaryContext value={varyOf(ownerOf(written, selected))}>
          <SelectionFields
            history={history}
            scene={written}
            selected={selected}
            shown={selected ? scene?.[selected.list]?.[selected.index] : undefined}
            hint={placing && isSpace ? "Click in the scene to place the gauge." : undefined}
            onRemove={() => selected && editing?.onChange(selected)}
          />
        </VaryContext>
      ) : (
        <small>
          Shapes can be dragged when the size and every shape can be read, and have no ranges. Of a family, this is one
          scene, and the seed chooses it.
        </small>
      )}
      {written && isSpace && (
        <GaugeTools history={history} names={gauges.map(({ name }) => name)} placing={placing} onPlacing={setPlacing} />
      )}
      {written && outline && (
        <VaryContext value={varyOf("motion")}>
          <MotionFields history={history} scene={outline} clock={clock} />
        </VaryContext>
      )}
    </div>
  );
}
