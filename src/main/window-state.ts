import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { z } from "zod";

const rectangle = z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() });
const schema = z.object({ bounds: rectangle, maximized: z.boolean() });

type Rectangle = z.output<typeof rectangle>;
export type WindowState = z.output<typeof schema>;

const DEFAULT_SIZE = { width: 1360, height: 860 };
/** This much of the window must be on a display, or it could not be dragged back. */
const GRIP = 80;

function reaches(window: Rectangle, display: Rectangle): boolean {
  const across = Math.min(window.x + window.width, display.x + display.width) - Math.max(window.x, display.x);
  return across >= GRIP && window.y >= display.y - GRIP / 8 && window.y <= display.y + display.height - GRIP;
}

/** The saved state, or a centred default if there is none or its display has gone. */
export function loadWindowState(
  path: string,
  displays: Rectangle[],
): { bounds: Partial<Rectangle>; maximized: boolean } {
  try {
    const state = schema.parse(JSON.parse(readFileSync(path, "utf8")));
    return displays.some((display) => reaches(state.bounds, display)) ? state : { ...state, bounds: DEFAULT_SIZE };
  } catch {
    return { bounds: DEFAULT_SIZE, maximized: false };
  }
}

export function saveWindowState(path: string, state: WindowState): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, JSON.stringify(state));
  } catch {
    // A window that forgets its place is better than one that cannot close.
  }
}
