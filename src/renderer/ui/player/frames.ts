// Fetches frames and keeps the recent ones. They never pass through React.

import type { FrameData, FrameExtra } from "../../../api/contract.ts";
import { request } from "../../store/connection.ts";
import { fetchGeometry } from "../../store/geometry.ts";
import type { ViewerState } from "../../store/viewer.ts";
import { type Panel, reachOf, sameTime } from "./panels.ts";

const MOST_BYTES = 400e6;

/** Least recently used first. */
const cache = new Map<string, { frame: Promise<FrameData>; bytes: number }>();
let cachedBytes = 0;

function forget(key: string): void {
  cachedBytes -= cache.get(key)?.bytes ?? 0;
  cache.delete(key);
}

function frameOf({ key: source, place, side, view }: Panel, step: number, extras: FrameExtra[]): Promise<FrameData> {
  const key = `${source}/${step}/${extras}`;
  const known = cache.get(key);
  const entry = known ?? {
    frame: request("frame", { ...place, side, index: view.inputFrames - 1 + step, extras }),
    bytes: 4 * view.types.length * (view.domain.dim * (1 + extras.length) + 5),
  };
  if (!known) entry.frame.catch(() => forget(key));
  forget(key);
  cache.set(key, entry);
  cachedBytes += entry.bytes;
  for (const oldest of cache.keys()) {
    if (cachedBytes <= MOST_BYTES) break;
    forget(oldest);
  }
  return entry.frame;
}

/** What a panel shows at a step. That is its last frame when it has not got that far. */
export interface PanelFrame {
  panel: Panel;
  frame: FrameData;
  step: number;
}

/** What a frame must have besides the usual, to be drawn in this way. */
export function extrasFor({ field, arrows }: ViewerState): FrameExtra[] {
  return [...(field === "pressure" || field === "vorticity" ? [field] : []), ...(arrows ? ["velocity" as const] : [])];
}

export function panelFramesAt(panels: Panel[], wanted: number, extras: FrameExtra[]): Promise<PanelFrame[]> {
  return Promise.all(
    panels.map(async (panel) => {
      const step = Math.min(sameTime(panels[0], panel, wanted), reachOf(panel).step);
      const [frame] = await Promise.all([
        frameOf(panel, step, extras),
        panel.view.domain.dim === 3 && fetchGeometry(panel.view.scene),
      ]);
      return { panel, step, frame };
    }),
  );
}
