import { type PointerEvent, useRef } from "react";
import {
  boxAround,
  chainsOf,
  facetsOf,
  kindOf,
  labelled,
  linearAxis,
  obstacleName,
  type Shape,
  short,
} from "../../../api/contract.ts";
import type { DrawnScene, ShapePlace } from "./case-text.ts";
import { type Editing, isSelected, shapeButton, shapesOf, useSize } from "./editing.ts";
import { Marks } from "./Marks.tsx";
import type { Mark } from "./marks.ts";
import { type Poses, transformOf } from "./poses.ts";
import { handlesOf, moved, shapeName } from "./shape-edits.ts";

/** The pixels around the domain, which hold its axes. */
const MARGIN = { left: 58, right: 16, top: 14, bottom: 38 };
/** A tank that moves is drawn this much smaller, so that it has room to. */
const MOVING_SCALE = 0.8;

interface SceneViewProps {
  scene: DrawnScene;
  /** Without it the view is only a picture. */
  editing?: Editing;
  poses?: Poses;
  marks: Mark[];
  /** The outlines of each fill of a 2D scene, by its place among the water. */
  fills: (number[][][] | undefined)[];
}

/** A 2D scene, with shapes that can be dragged. */
export function SceneView({ scene, editing, poses, marks, fills }: SceneViewProps) {
  const { box, width, height } = useSize();
  const drag = useRef<{ place: ShapePlace; shapeAt(point: number[]): Shape; last?: Shape }>(null);
  const [across, up] = scene.size;
  const room = [width - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom];
  const scale = Math.max(1e-9, Math.min(room[0] / across, room[1] / up)) * (poses?.tank ? MOVING_SCALE : 1);
  const [left, bottom] = [MARGIN.left + (room[0] - across * scale) / 2, MARGIN.top + (room[1] + up * scale) / 2];
  const [toX, toY] = [(x: number) => left + x * scale, (y: number) => bottom - y * scale];

  function pointOf({ clientX, clientY }: PointerEvent): number[] {
    const { x = 0, y = 0 } = box.current?.getBoundingClientRect() ?? {};
    return [(clientX - x - left) / scale, (bottom - clientY + y) / scale];
  }

  function press(event: PointerEvent, place: ShapePlace, shapeAt: (point: number[]) => Shape) {
    if (event.button !== 0) return;
    event.stopPropagation();
    box.current?.setPointerCapture(event.pointerId);
    drag.current = { place, shapeAt };
    editing?.onSelect(place);
  }
  function follow(event: PointerEvent) {
    if (!drag.current) return;
    drag.current.last = drag.current.shapeAt(pointOf(event));
    editing?.onDrag(drag.current.place, drag.current.last);
  }
  function release() {
    if (drag.current?.last) editing?.onChange(drag.current.place, drag.current.last);
    drag.current = null;
  }
  const pathOf = (chains: number[][][]) =>
    chains.map((chain) => `M${chain.map(([x, y]) => `${toX(x).toFixed(1)},${toY(y).toFixed(1)}`).join("L")}`).join("");
  function outline(shape: Shape): string {
    if (shape.mesh) return pathOf(chainsOf(facetsOf(shape, scene.size)));
    const { from, to } = boxAround(shape, scene.size);
    const [x0, x1, y0, y1] = [toX(from[0]), toX(to[0]), toY(from[1]), toY(to[1])];
    if (shape.points) return `M${shape.points.map(([x, y]) => `${toX(x)},${toY(y)}`).join("L")}Z`;
    if (!shape.radius) return `M${x0},${y0}H${x1}V${y1}H${x0}Z`;
    const [r, middle] = [shape.radius * scale, (y0 + y1) / 2];
    return `M${x0},${middle}A${r},${r} 0 0 0 ${x1},${middle}A${r},${r} 0 0 0 ${x0},${middle}Z`;
  }

  const shapes = shapesOf(scene);
  const chosen = shapes.find(({ place }) => isSelected(editing, place));
  const edgeClass = (axis: number) => (scene.container ? "bound" : scene.walls[axis] ? "wall" : "periodic");
  /** Round numbers in the user's coordinates, each with its distance from the tank's corner. */
  const ticksOf = (axis: number) => {
    const [start, length] = [scene.origin[axis], scene.size[axis]];
    const { ticks } = linearAxis(start, start + length, Math.max(2, (length * scale) / 80));
    return ticks.map((tick) => [tick - start, tick]).filter(([x]) => x > -1e-4 * length && x < 1.0001 * length);
  };
  const posed = (pose: Poses["tank"]) => transformOf(pose, { left, bottom, scale });
  const inTank = posed(poses?.tank);
  const ofObstacle = (index: number) => [inTank, posed(poses?.obstacles[index])].join(" ").trim() || undefined;
  const [acrossName, upName] = scene.axes;
  return (
    <div
      ref={box}
      className="scene-view"
      onPointerDown={() => editing?.onSelect(null)}
      onPointerMove={follow}
      onPointerUp={release}
      onPointerCancel={release}
    >
      {width > 0 && (
        // biome-ignore lint/a11y/useSemanticElements: SVG has no fieldset.
        <svg role="group" aria-label={`The scene, along ${acrossName} and ${upName}`}>
          <rect
            className={scene.fluid ? "air" : "fluid"}
            transform={inTank}
            x={left}
            y={toY(up)}
            width={across * scale}
            height={up * scale}
          />
          {ticksOf(0).map(([x, tick]) => (
            <g key={x} className="tick">
              <path d={`M${toX(x)},${toY(up)}V${bottom + 7}`} />
              <text x={toX(x)} y={bottom + 19} textAnchor="middle">
                {short(tick, 9)}
              </text>
            </g>
          ))}
          {ticksOf(1).map(([y, tick]) => (
            <g key={y} className="tick">
              <path d={`M${left - 7},${toY(y)}H${toX(across)}`} />
              <text x={left - 10} y={toY(y) + 4} textAnchor="end">
                {short(tick, 9)}
              </text>
            </g>
          ))}
          <text x={toX(across / 2)} y={bottom + 34} textAnchor="middle">
            {labelled(scene, acrossName, "m")}
          </text>
          <text transform={`translate(${left - 47} ${toY(up / 2)}) rotate(-90)`} textAnchor="middle">
            {labelled(scene, upName, "m")}
          </text>
          {scene.container && <path className="container" transform={inTank} d={outline(scene.container)} />}
          <path
            className={edgeClass(0)}
            transform={inTank}
            d={`M${left - 2},${bottom + 4}V${toY(up) - 4}M${toX(across) + 2},${bottom + 4}V${toY(up) - 4}`}
          />
          <path
            className={edgeClass(1)}
            transform={inTank}
            d={`M${left},${bottom + 2}H${toX(across)}M${left},${toY(up) - 2}H${toX(across)}`}
          />
          {shapes.map(({ shape, place }) => (
            <path
              key={shapeName(place)}
              className={`${place.list} ${kindOf(shape)}`}
              d={(place.list === "fluid" && shape.fill && pathOf(fills[place.index] ?? [])) || outline(shape)}
              transform={place.list === "fluid" ? inTank : ofObstacle(place.index)}
              {...(editing && {
                ...shapeButton(editing, place, shape, [0, 1]),
                onPointerDown(event: PointerEvent) {
                  const start = pointOf(event);
                  press(event, place, (point) =>
                    moved(
                      shape,
                      point.map((x, k) => x - start[k]),
                      editing.grid,
                    ),
                  );
                },
              })}
            />
          ))}
          {scene.obstacles.map((shape, index) => {
            const { from, to } = boxAround(shape, scene.size);
            const [x, y] = [toX((from[0] + to[0]) / 2), Math.max(toY(up) + 14, toY(to[1]) - 8)];
            return (
              <text
                key={shapeName({ list: "obstacles", index })}
                className="body-name"
                transform={ofObstacle(index)}
                x={x}
                y={y}
                textAnchor="middle"
              >
                {obstacleName(shape, index)}
              </text>
            );
          })}
          {!poses && <Marks marks={marks} pixelOf={(point) => [toX(point[0]), toY(point[1])]} />}
          {editing &&
            chosen &&
            handlesOf(chosen.shape, editing.grid).map(({ name, at: [x, y], cursor, draggedTo }) => (
              <circle
                key={name}
                className="handle"
                data-handle={name}
                cx={toX(x)}
                cy={toY(y)}
                r={cursor === "copy" ? 3.5 : 5}
                style={{ cursor }}
                onPointerDown={(event) => press(event, chosen.place, draggedTo)}
              />
            ))}
        </svg>
      )}
    </div>
  );
}
