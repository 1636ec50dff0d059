// What the views of the scene editor have in common.
import { type KeyboardEvent, useLayoutEffect, useRef, useState } from "react";
import { kindOf, type Shape } from "../../../api/contract.ts";
import type { DrawnScene, ShapePlace } from "./case-text.ts";
import { type Grid, keyedEdit, shapeName } from "./shape-edits.ts";

export interface Editing {
  grid: Grid;
  selected: ShapePlace | null;
  onSelect(place: ShapePlace | null): void;
  /** Shows a shape as it is while it is dragged. */
  onDrag(place: ShapePlace, shape: Shape): void;
  /** Without a shape, it is removed. */
  onChange(place: ShapePlace, shape?: Shape): void;
}

export function useSize() {
  const box = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState([0, 0]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setSize([contentRect.width, contentRect.height]));
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, []);
  return { box, width: size[0], height: size[1] };
}

export const shapesOf = (scene: DrawnScene) =>
  (["fluid", "obstacles"] as const).flatMap((list) =>
    (scene[list] ?? []).map((shape, index) => ({ shape, place: { list, index } })),
  );

export const isSelected = (editing: Editing | undefined, { list, index }: ShapePlace) =>
  editing?.selected?.list === list && editing.selected.index === index;

/** What makes an element stand for a shape, for the keyboard and for a screen reader. The keys act along `axes`. */
export function shapeButton(editing: Editing, place: ShapePlace, shape: Shape, axes: readonly number[]) {
  return {
    role: "button",
    tabIndex: 0,
    "aria-label": `${shapeName(place, shape)}, a ${kindOf(shape)}`,
    "aria-pressed": isSelected(editing, place),
    onFocus: () => editing.onSelect(place),
    onKeyDown(event: KeyboardEvent) {
      const edit = keyedEdit(event, shape, axes, editing.grid);
      if (!edit) return;
      event.preventDefault();
      if (edit.shape !== shape) editing.onChange(place, edit.shape);
    },
  };
}
