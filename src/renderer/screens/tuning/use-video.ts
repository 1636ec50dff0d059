import { useEffect, useRef, useState } from "react";
import { attempt } from "../../store/app.ts";
import { usePalette } from "../../store/theme.ts";
import { useViewer } from "../../store/viewer.ts";
import { renderVideo } from "../../ui/player/offscreen.ts";
import { type Panel, stepsOf } from "../../ui/player/panels.ts";
import { saveFile } from "../../ui/save-file.ts";
import { CLUMPS } from "./Particles.tsx";

/** Three panels side by side fill a wide picture. */
const CLIP = { width: 1600, height: 700, rate: 30, container: "mp4" } as const;

/** Saves a video of `panels` in one action. `share` is how far it has got, and `toggle` starts or stops it. */
export function useVideo(panels: Panel[] | undefined, title: string) {
  const palette = usePalette();
  const [share, setShare] = useState<number | null>(null);
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  async function save(shown: Panel[]) {
    running.current = new AbortController();
    const { signal } = running.current;
    setShare(0);
    useViewer.setState({ playing: false });
    const options = { ...CLIP, panels: shown, look: { ...useViewer.getState(), ...CLUMPS }, palette };
    try {
      const clip = { ...CLIP, first: 0, last: stepsOf(shown).last, signal, onProgress: setShare };
      saveFile(title, CLIP.container, await renderVideo(options, clip));
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      running.current = null;
      setShare(null);
    }
  }
  return { share, toggle: () => (running.current ? running.current.abort() : panels && attempt(save(panels))) };
}
