import { type PointerEvent, useEffect, useLayoutEffect, useRef, useState, type WheelEvent } from "react";
import {
  bareLength,
  boxAround,
  centreOf,
  type LiquidSurface,
  messageOf,
  obstacleName,
  type Shape,
  short,
  vectorOf,
} from "../../../api/contract.ts";
import { usePalette } from "../../store/theme.ts";
import { HOME } from "../../store/viewer.ts";
import { Callout } from "../Callout.tsx";
import { orbited, type Projection, panned, toScreen, zoomed } from "../player/camera.ts";
import { ViewButtons } from "../player/ViewButtons.tsx";
import type { PlacedKind } from "./case-gauges.ts";
import type { DrawnScene, ShapePlace } from "./case-text.ts";
import { type Editing, isSelected, shapeButton, shapesOf, useSize } from "./editing.ts";
import { Marks } from "./Marks.tsx";
import type { Mark } from "./marks.ts";
import type { Poses } from "./poses.ts";
import { shapeName } from "./shape-edits.ts";
import { SpaceCanvas, spaceProjection, tankShape } from "./space-canvas.ts";
import { type Drag, gaugeAt, slide, spaceHandles } from "./space-edits.ts";

/** A press that moves fewer pixels than this is a click. */
const CLICK_SLOP = 4;

interface Press {
  start: number[];
  last: number[];
  hasMoved?: boolean;
  /** Without it, the camera moves. */
  held?: { place: ShapePlace; drag: Drag; shape?: Shape };
}

interface SpaceViewProps {
  scene: DrawnScene;
  /** Without it the view is only a picture. */
  editing?: Editing;
  poses?: Poses;
  marks: Mark[];
  surface?: LiquidSurface;
  /** The kind of gauge that the next click places. */
  placing?: { kind: PlacedKind; onPlace(words: string): void };
}

const pixelIn = (projection: Projection, point: number[]) =>
  toScreen(projection, projection.panels[0], vectorOf(point));

/** The tank's extent along each axis, beside the edge that lies furthest down, or to the left. */
function Extents({ scene, projection }: { scene: DrawnScene; projection: Projection }) {
  const { size, origin, axes, units = "" } = scene;
  const box = boxAround(tankShape(scene), size);
  return axes.map((name, axis) => {
    if (Math.abs(projection.out[axis]) > 0.97) return null;
    const isUpright = Math.abs(projection.up[axis]) > 2 * Math.abs(projection.right[axis]);
    const away = isUpright ? projection.right : projection.up;
    const middle = centreOf(box).map((x, own) => (own === axis ? x : (away[own] > 0 ? box.from : box.to)[own]));
    const [x, y] = pixelIn(projection, middle);
    const side = isUpright
      ? -1
      : Math.abs(projection.up[axis]) < 0.05
        ? 0
        : Math.sign(projection.up[axis] * projection.right[axis]);
    return (
      <text
        key={name}
        x={x + 10 * side}
        y={isUpright ? y : y + 18}
        textAnchor={side < 0 ? "end" : side > 0 ? "start" : "middle"}
      >
        {`${name}: ${short(origin[axis], 7)} to ${short(origin[axis] + size[axis], 7)} ${units}`}
      </text>
    );
  });
}

/** A 3D scene, to be turned about, with shapes that can be dragged. */
export function SpaceView({ scene, editing, poses, marks, surface, placing }: SpaceViewProps) {
  const { box, width, height } = useSize();
  const element = useRef<HTMLCanvasElement>(null);
  const canvas = useRef<SpaceCanvas>(null);
  const press = useRef<Press>(null);
  const [camera, setCamera] = useState(HOME);
  const [fault, setFault] = useState<string>();
  const palette = usePalette();
  const projection = spaceProjection(scene, camera, width, height);
  const selected = editing?.selected ?? null;

  useLayoutEffect(() => {
    try {
      canvas.current = element.current && new SpaceCanvas(element.current);
    } catch (error) {
      setFault(messageOf(error));
    }
    return () => canvas.current?.dispose();
  }, []);
  useEffect(() => {
    if (width === 0) return;
    const seen = spaceProjection(scene, camera, width, height);
    canvas.current?.draw({ scene, projection: seen, palette, selected, poses, surface, unit: bareLength(scene) });
  }, [scene, camera, width, height, palette, selected, poses, surface]);

  function pixelOf({ clientX, clientY }: PointerEvent | WheelEvent): number[] {
    const { x = 0, y = 0 } = box.current?.getBoundingClientRect() ?? {};
    return [clientX - x, clientY - y];
  }
  const hitsAt = ([x, y]: number[]) => canvas.current?.hitsAt(x, y) ?? [];
  /** What is solid comes before the water around it. */
  const placeAt = (pixel: number[]) => {
    const places = hitsAt(pixel).flatMap(({ place }) => place ?? []);
    return places.find(({ list }) => list === "obstacles") ?? places[0];
  };

  function hold(event: PointerEvent, held?: Press["held"]) {
    event.stopPropagation();
    box.current?.setPointerCapture(event.pointerId);
    press.current = { start: pixelOf(event), last: pixelOf(event), held };
    if (held) editing?.onSelect(held.place);
  }
  function begin(event: PointerEvent) {
    const place = event.button === 0 && !event.shiftKey && !placing ? placeAt(pixelOf(event)) : undefined;
    const shape = place && scene[place.list]?.[place.index];
    // Water fills most of the picture, so it is dragged only once it has been selected.
    const isHeld = editing && shape && (place.list === "obstacles" || isSelected(editing, place));
    hold(event, isHeld ? { place, drag: slide(shape, projection, editing.grid) } : undefined);
  }
  function follow(event: PointerEvent) {
    const own = press.current;
    if (!own) return;
    const [x, y] = pixelOf(event);
    own.hasMoved ||= Math.hypot(x - own.start[0], y - own.start[1]) >= CLICK_SLOP;
    if (!own.hasMoved) return;
    const [across, down] = [x - own.last[0], y - own.last[1]];
    own.last = [x, y];
    if (own.held) {
      own.held.shape = own.held.drag(x - own.start[0], y - own.start[1]);
      editing?.onDrag(own.held.place, own.held.shape);
    } else {
      const turns = event.buttons === 1 && !event.shiftKey;
      setCamera((old) => (turns ? orbited(old, across, down) : panned(old, projection, across, down)));
    }
  }
  function end() {
    if (!press.current) return;
    const { held, hasMoved, start } = press.current;
    press.current = null;
    if (held?.shape) editing?.onChange(held.place, held.shape);
    if (hasMoved || held || !editing) return;
    const words = placing && gaugeAt(placing.kind, hitsAt(start), scene, projection, editing.grid.step);
    if (words) placing.onPlace(words);
    else if (!placing) editing.onSelect(placeAt(start) ?? null);
  }
  function zoom(event: WheelEvent) {
    const [x, y] = pixelOf(event);
    setCamera(zoomed(camera, projection, Math.exp(-0.0015 * event.deltaY), x - width / 2, y - height / 2));
  }

  const level = [0, 1, 2].filter((axis) => axis !== scene.upAxis);
  const shapes = poses ? [] : shapesOf(scene);
  return (
    <div className={`scene-view space-view ${placing ? "placing" : ""}`}>
      <div
        ref={box}
        className="space"
        role="application"
        aria-label="The scene in 3D"
        onPointerDown={begin}
        onPointerMove={follow}
        onPointerUp={end}
        onPointerCancel={end}
        onWheel={zoom}
        onContextMenu={(event) => event.preventDefault()}
      >
        <canvas ref={element} />
        {width > 0 && (
          // biome-ignore lint/a11y/useSemanticElements: SVG has no fieldset.
          <svg role="group" aria-label="Shapes, gauges and handles">
            <Extents scene={scene} projection={projection} />
            {!poses && <Marks marks={marks} pixelOf={(point) => pixelIn(projection, point)} />}
            {shapes.map(({ shape, place }) => {
              const own = boxAround(shape, scene.size);
              const top = centreOf(own).with(scene.upAxis, own.to[scene.upAxis]);
              const handles =
                editing && !placing && (shape.fill || isSelected(editing, place))
                  ? spaceHandles(shape, scene, projection, editing.grid)
                  : [];
              const [x, y] = pixelIn(projection, shape.fill && handles[0] ? handles[0].at : top);
              const corners = [0, 1, 3, 2].map((bits) =>
                pixelIn(
                  projection,
                  top.map((x, axis) =>
                    axis === scene.upAxis ? x : ((bits >> level.indexOf(axis)) & 1 ? own.to : own.from)[axis],
                  ),
                ),
              );
              const name = place.list === "obstacles" ? obstacleName(shape, place.index) : shapeName(place, shape);
              return (
                <g key={shapeName(place)}>
                  {shape.fill && isSelected(editing, place) && (
                    <path className="level" d={`M${corners.map(([u, v]) => `${u},${v}`).join("L")}Z`} />
                  )}
                  <text
                    className="body-name"
                    x={x + 11}
                    y={shape.fill ? y + 4 : y - 9}
                    {...(editing &&
                      !placing && {
                        ...shapeButton(
                          editing,
                          place,
                          shape,
                          shape.fill ? [level[0], scene.upAxis] : [...level, scene.upAxis],
                        ),
                        onPointerDown: (event: PointerEvent) =>
                          hold(event, {
                            place,
                            drag: shape.fill && handles[0] ? handles[0].drag : slide(shape, projection, editing.grid),
                          }),
                      })}
                  >
                    {shape.fill
                      ? `Level ${short(Number(short(top[scene.upAxis], 4)) + scene.origin[scene.upAxis], 9)} ${scene.units ?? ""}`
                      : name}
                  </text>
                  {handles.map(({ name: which, at, raised = 0, drag }) => {
                    const [u, v] = pixelIn(projection, at);
                    const common = {
                      className: "handle",
                      "data-handle": which,
                      onPointerDown: (event: PointerEvent) => hold(event, { place, drag }),
                    };
                    return raised > 0 ? (
                      <path key={which} {...common} d={`M${u},${v - raised - 7}l7,12h-14Z`} />
                    ) : (
                      <circle key={which} {...common} cx={u} cy={v} r={shape.fill ? 6.5 : 5} />
                    );
                  })}
                </g>
              );
            })}
          </svg>
        )}
      </div>
      <ViewButtons camera={camera} onChange={setCamera} />
      {fault && <Callout tone="error">{fault}</Callout>}
    </div>
  );
}
