import { sameTime } from "./panels.ts";
import "./player.css";
import { type PointerEvent, useCallback, useEffect, useRef, useState, type WheelEvent } from "react";
import { usePalette } from "../../store/theme.ts";
import { useKeys } from "../../store/use-keys.ts";
import { useViewer, type ViewerState } from "../../store/viewer.ts";
import { Callout } from "../Callout.tsx";
import { orbited, panned, zoomed } from "./camera.ts";
import { moveCamera, viewerKey } from "./keys.ts";
import { stepText } from "./legend.ts";
import { captionOf } from "./overlay.ts";
import type { Panel } from "./panels.ts";
import { panelAt, type ViewerPicture } from "./picture.ts";
import { Player } from "./player.ts";

/** A press that moves fewer pixels than this is a click. */
const CLICK_SLOP = 4;

function describe({ step, panelFrames }: ViewerPicture): string {
  return `${stepText(step, panelFrames[0].panel)}. ${panelFrames.map((panelFrame) => `${panelFrame.panel.label}: ${captionOf(panelFrame, sameTime(panelFrames[0].panel, panelFrame.panel, step))}.`).join(" ")}`;
}

interface PlayerViewProps {
  panels: Panel[];
  /** What it is drawn with, whatever the viewer is set to. */
  look?: Partial<ViewerState>;
  className?: string;
  /** Gets each picture that is drawn. It must be the same function every time. */
  onPicture?(picture: ViewerPicture): void;
  onClick?(picture: ViewerPicture, x: number, y: number): void;
}

/** The panels' particles, playing together, with the mouse and the keys that move the camera. */
export function PlayerView({ panels, look, className = "", onPicture, onClick }: PlayerViewProps) {
  const particles = useRef<HTMLCanvasElement>(null);
  const overlay = useRef<HTMLCanvasElement>(null);
  const player = useRef<Player>(null);
  const press = useRef<{ x: number; y: number; dragged: boolean }>(null);
  const [fault, setFault] = useState<string | null>(null);
  const palette = usePalette();

  useEffect(() => {
    const canvas = overlay.current;
    if (!particles.current || !canvas) return;
    const drawn = (picture: ViewerPicture) => {
      canvas.setAttribute("aria-label", describe(picture));
      onPicture?.(picture);
    };
    const created = new Player(particles.current, canvas, { onPicture: drawn, onFault: setFault });
    player.current = created;
    return () => created.dispose();
  }, [onPicture]);
  useEffect(() => player.current?.show(panels, palette, look), [panels, palette, look]);
  useKeys(
    useCallback((event) => player.current?.picture !== undefined && viewerKey(event, player.current.picture), []),
  );

  function drag({ clientX, clientY, buttons, shiftKey }: PointerEvent) {
    const picture = player.current?.picture;
    if (!press.current || !picture) return;
    const [x, y] = [clientX - press.current.x, clientY - press.current.y];
    if (!press.current.dragged && Math.hypot(x, y) < CLICK_SLOP) return;
    press.current = { x: clientX, y: clientY, dragged: true };
    if (panels[0].view.domain.dim === 3 && buttons === 1 && !shiftKey)
      useViewer.setState(({ camera }) => ({ camera: orbited(camera, x, y) }));
    else moveCamera(picture, (camera) => panned(camera, picture.projection, x, y));
  }

  function release({ nativeEvent: { offsetX, offsetY }, button }: PointerEvent) {
    const picture = player.current?.picture;
    if (picture && button === 0 && press.current?.dragged === false) {
      moveCamera(picture, (camera) => camera);
      onClick?.(picture, offsetX, offsetY);
    }
    press.current = null;
  }

  function zoom({ nativeEvent: { offsetX, offsetY }, deltaY }: WheelEvent) {
    const picture = player.current?.picture;
    const area = picture?.projection.panels[panelAt(picture, offsetX, offsetY)];
    if (!picture || !area) return;
    const [x, y] = [offsetX - area.x - area.width / 2, offsetY - area.y - area.height / 2];
    useViewer.setState(({ camera }) => ({
      camera: zoomed(camera, picture.projection, Math.exp(-0.0015 * deltaY), x, y),
    }));
  }

  return (
    <div className={`viewport ${className}`}>
      <canvas ref={particles} />
      <canvas
        ref={overlay}
        role="img"
        aria-label="Loading the frames"
        onPointerDown={({ clientX, clientY, currentTarget, pointerId }) => {
          currentTarget.setPointerCapture(pointerId);
          press.current = { x: clientX, y: clientY, dragged: false };
        }}
        onPointerMove={drag}
        onPointerUp={release}
        onWheel={zoom}
        onContextMenu={(event) => event.preventDefault()}
      />
      {fault && <Callout tone="error">{fault}</Callout>}
    </div>
  );
}
