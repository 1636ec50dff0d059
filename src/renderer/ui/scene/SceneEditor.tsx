import "./scene.css";
import { Circle, Droplet, Redo2, Square, Trash2, TriangleRight, Undo2 } from "lucide-react";
import { useEffect, useMemo, useState } from "react";
import { obstacleName, type SceneOutline, type Shape, type ShapeKind } from "../../../api/contract.ts";
import { dialogIsOpen } from "../../store/use-keys.ts";
import { Button, IconButton } from "../Button.tsx";
import { CheckField } from "../fields.tsx";
import {
  type DrawnScene,
  drawnScene,
  readScene,
  type ShapeList,
  type ShapePlace,
  withName,
  withShape,
  withSize,
} from "./case-text.ts";
import { NameField, ShapeFields, SizeFields } from "./Dimensions.tsx";
import { MotionFields, useMotionClock } from "./MotionFields.tsx";
import { posesAt } from "./poses.ts";
import { type Editing, SceneView } from "./SceneView.tsx";
import { type Axes, newShape, shapeName } from "./shape-edits.ts";
import type { History } from "./use-history.ts";

const NEW_SHAPES = [
  ["Water", "fluid", "box", Droplet],
  ["Block", "obstacles", "box", Square],
  ["Disc", "obstacles", "disc", Circle],
  ["Polygon", "obstacles", "polygon", TriangleRight],
] as const;

/** From the front, and in 3D along the upright axis as well. */
function viewsOf({ size, upAxis }: DrawnScene): Axes[] {
  const others = upAxis === 2 ? [2, 1] : [1, 2];
  return others.slice(0, size.length - 1).map((axis) => [0, axis]);
}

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

/** A case's shapes, to be dragged. `planned` is the engine's last scene, which is shown when the text cannot be edited here. */
export function SceneEditor({ history, planned: outline }: { history: History; planned: SceneOutline | undefined }) {
  const planned = useMemo(() => outline && drawnScene(outline, outline.dx), [outline]);
  const { text, change, undo, redo } = history;
  const written = useMemo(() => readScene(text), [text]);
  const [selected, setSelected] = useState<ShapePlace | null>(null);
  const [dragged, setDragged] = useState<{ place: ShapePlace; shape: Shape } | null>(null);
  const [snaps, setSnaps] = useState(true);
  useUndoKeys(history);
  const clock = useMotionClock(outline);
  const poses = outline && clock.time !== null ? posesAt(outline, clock.time) : undefined;

  const scene =
    written && dragged
      ? { ...written, [dragged.place.list]: written[dragged.place.list]?.with(dragged.place.index, dragged.shape) }
      : (written ?? planned);
  const grid = written && {
    size: written.size,
    step: (planned?.units === written.units && planned?.dx) || written.dx || written.size[0] / 100,
    snaps,
  };
  const shape = selected && written && scene?.[selected.list]?.[selected.index];
  const editing: Editing | undefined = grid && {
    grid,
    selected,
    onSelect: setSelected,
    onDrag: (place, next) => setDragged({ place, shape: next }),
    onChange(place, next) {
      setDragged(null);
      if (!next) setSelected(null);
      change(withShape(text, place, next));
    },
  };
  function add(list: ShapeList, kind: ShapeKind) {
    if (!written || !grid) return;
    const place = { list, index: written[list]?.length ?? 0 };
    change(withShape(text, place, newShape(list, kind, written, grid)));
    setSelected(place);
  }

  return (
    <div className="scene-editor stack">
      <div className="row wrap">
        {NEW_SHAPES.map(([label, list, kind, icon]) => (
          <Button
            key={label}
            icon={icon}
            aria-label={`Add ${label.toLowerCase()}`}
            disabled={!written}
            onClick={() => add(list, kind)}
          >
            {label}
          </Button>
        ))}
        <span className="grow" />
        <CheckField label="Snap to the spacing" value={snaps} onChange={setSnaps} />
        <IconButton icon={Undo2} label="Undo" disabled={!undo} onClick={undo} />
        <IconButton icon={Redo2} label="Redo" disabled={!redo} onClick={redo} />
      </div>
      <div className="scene-views">
        {scene &&
          viewsOf(scene).map((axes) => (
            <SceneView
              key={axes.join()}
              scene={scene}
              axes={axes}
              editing={poses ? undefined : editing}
              poses={poses}
            />
          ))}
      </div>
      {written ? (
        <fieldset className="row wrap dimensions" aria-label="Dimensions">
          <b>{selected && shape ? shapeName(selected) : "Tank"}</b>
          {selected && shape ? (
            <>
              {selected.list === "obstacles" && (
                <NameField
                  key={selected.index}
                  name={shape.name}
                  usual={obstacleName({ ...shape, name: undefined }, selected.index)}
                  onChange={(name) => change(withName(text, selected.index, name))}
                />
              )}
              <ShapeFields
                key={shapeName(selected)}
                shape={shape}
                scene={written}
                onChange={(next) => change(withShape(text, selected, next), "dimension")}
              />
              <IconButton
                icon={Trash2}
                label={`Remove ${shapeName(selected, shape)}`}
                onClick={() => editing?.onChange(selected)}
              />
              <small>Arrow keys move it, and with Shift resize it.</small>
            </>
          ) : (
            <>
              <SizeFields
                scene={written}
                size={written.size}
                onChange={(size) => change(withSize(text, size), "dimension")}
              />
              <small>Drag a shape, or select it to type its dimensions.</small>
            </>
          )}
        </fieldset>
      ) : (
        <small>
          Shapes can be dragged when the size and every shape can be read, and have no ranges. Of a family, this is one
          scene, and the seed chooses it.
        </small>
      )}
      {written && outline && <MotionFields history={history} scene={outline} clock={clock} />}
    </div>
  );
}
