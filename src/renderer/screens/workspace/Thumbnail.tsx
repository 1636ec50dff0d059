import { useEffect, useRef, useState } from "react";
import type { Picture } from "../../../api/contract.ts";
import { request } from "../../store/connection.ts";
import { type ReadableRun, versionOf } from "../../store/selection.ts";
import { usePalette } from "../../store/theme.ts";
import { drawPicture } from "../../ui/FlowPicture.tsx";

/** Twice its size on the page. */
const PIXELS = 144;
const pictures = new Map<string, Promise<Picture>>();

/** A finished run's picture. It is fetched when it first scrolls into view. */
export function Thumbnail({ run }: { run: ReadableRun }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [picture, setPicture] = useState<Picture>();
  const palette = usePalette();
  const [version, runId] = [versionOf(run), run.id];

  useEffect(() => {
    const observer = new IntersectionObserver(([{ isIntersecting }]) => {
      if (!isIntersecting) return;
      observer.disconnect();
      const coming = pictures.get(version) ?? request("thumbnail", { runId });
      pictures.set(version, coming);
      // The viewer says why a run's frames cannot be read.
      coming.then(setPicture, () => pictures.delete(version));
    });
    if (canvas.current) observer.observe(canvas.current);
    return () => observer.disconnect();
  }, [version, runId]);
  useEffect(() => {
    if (canvas.current && picture) drawPicture(canvas.current, picture, palette, PIXELS);
  }, [picture, palette]);
  return <canvas ref={canvas} className="thumbnail" />;
}
