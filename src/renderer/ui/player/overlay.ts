// The words and marks over the particles. Exports draw the same, so a video shows what the viewer does.

import { DENSITY_BAND, FLUID, percent } from "../../../api/contract.ts";
import { drawArrows, drawGauges } from "./annotations.ts";
import { TITLE_HEIGHT, toScreen } from "./camera.ts";
import { failuresOf } from "./failures.ts";
import type { PanelFrame } from "./frames.ts";
import { drawLegend } from "./legend.ts";
import { reachOf, sameTime, stepsOf } from "./panels.ts";
import { Pen } from "./pen.ts";
import { hasParticle, panelAt, positionOf, type ViewerPicture } from "./picture.ts";

/** How a panel's fluid is doing, or why the panel is behind the others. */
export function captionOf({ panel, frame, step }: PanelFrame, wanted: number): string {
  if (step < wanted) {
    if (panel.side === "predicted" && panel.trial?.blowUp) return `Blew up at step ${panel.trial.blowUp.step}`;
    if (panel.side === "reference" || !panel.run) return `The data ends at step ${step}`;
    const { result, steps } = panel.run.facts;
    if (result) return step < steps ? `Blew up at step ${step + 1}` : `Ends at step ${step}`;
    return reachOf(panel).growing ? `Computing, at step ${step}` : "Not computed yet";
  }
  const { types } = panel.view;
  let [fluid, compressed, leaked] = [0, 0, 0];
  for (let i = 0; i < types.length; i++) {
    if (types[i] !== FLUID) continue;
    fluid++;
    if (frame.density[i] > DENSITY_BAND.upper) compressed++;
    leaked += frame.leaked[i];
  }
  return `${percent(compressed / Math.max(1, fluid))} compressed${leaked > 0 ? `, ${leaked} through a wall` : ""}`;
}

/** What the viewer's timeline shows, along the bottom edge. */
function drawTimeline(pen: Pen, { panelFrames, palette, step, width, height }: ViewerPicture): void {
  const panels = panelFrames.map(({ panel }) => panel);
  const { first, last } = stepsOf(panels);
  const at = (wanted: number) => (width * (wanted - first)) / Math.max(1, last - first);
  pen.box(palette.line, 0, height - 4, width, 4);
  pen.box(palette.muted, 0, height - 4, at(step), 4);
  for (const failure of panels.flatMap(failuresOf)) pen.box(failure.colour, at(failure.step) - 1.5, height - 10, 3, 10);
}

export function drawOverlay(
  context: CanvasRenderingContext2D,
  picture: ViewerPicture,
  ratio: number,
  withTimeline = false,
): void {
  const { panelFrames, projection, palette, look } = picture;
  const pen = new Pen(context);
  context.save();
  context.scale(ratio, ratio);
  for (const [index, panelFrame] of panelFrames.entries()) {
    const area = projection.panels[index];
    const step = sameTime(panelFrames[0].panel, panelFrame.panel, picture.step);
    pen.within(area, () => {
      if (look.arrows) drawArrows(pen, picture, panelFrame, area);
      drawGauges(pen, picture, area);
      const failures = failuresOf(panelFrame.panel).filter((failure) => failure.step <= step);
      for (const [k, { text, colour }] of failures.entries())
        pen.tag(text, area.x + area.width / 2, area.y + projection.headroom + 12 + 20 * k, "#ffffff", colour);
    });
    if (panelFrame.step < step) pen.box(`${palette.background}b0`, area.x, area.y, area.width, area.height);
    if (area.x > 0) pen.line(palette.line, [area.x, area.y - TITLE_HEIGHT], [area.x, area.y + area.height]);
    pen.line(palette.line, [area.x, area.y + area.height], [area.x + area.width, area.y + area.height]);
    const title = { align: "center", width: area.width - 24 } as const;
    pen.text(panelFrame.panel.label, area.x + area.width / 2, area.y + projection.headroom - 27, {
      ...title,
      colour: palette.text,
      bold: true,
      size: 13.5,
    });
    pen.text(captionOf(panelFrame, step), area.x + area.width / 2, area.y + projection.headroom - 10, {
      ...title,
      colour: palette.muted,
    });

    if (!look.selected || !hasParticle(picture, panelFrame)) continue;
    const [x, y] = toScreen(projection, area, positionOf(panelFrame, look.selected.particle));
    if (panelAt(picture, x, y) !== index) continue;
    const radius = (panelFrame.panel.view.dx * projection.scale) / 2 + 4;
    pen.ring(palette.background, x, y, radius, 5);
    pen.ring(palette.text, x, y, radius, 2.2);
  }
  drawLegend(pen, picture);
  if (withTimeline) drawTimeline(pen, picture);
  context.restore();
}
