// Turns a click in the viewer into a gauge.
import { bareLength, inScene } from "../../../api/contract.ts";
import { request } from "../../store/connection.ts";
import { changeGauges, usePlacing } from "../../store/gauges.ts";
import { panelAt, particleAt, positionOf, type ViewerPicture } from "../../ui/player/picture.ts";

/** In the data's coordinates. In 3D a click has no depth, so it means the particle under it. */
function pointAt(picture: ViewerPicture, x: number, y: number): number[] | undefined {
  const { panelFrames, projection } = picture;
  const { dim, lower, upper } = panelFrames[0].panel.view.domain;
  if (dim === 3) {
    const hit = particleAt(picture, x, y);
    return hit ? positionOf(panelFrames[hit.panel], hit.particle) : undefined;
  }
  const area = projection.panels[panelAt(picture, x, y)];
  const offsets = area && [x - area.x - area.width / 2, area.y + area.height / 2 - y];
  const { centre, right, up, scale } = projection;
  return offsets?.map((_, axis) => {
    const along = centre[axis] + (offsets[0] * right[axis] + offsets[1] * up[axis]) / scale;
    return Math.max(lower[axis], Math.min(upper[axis], along));
  });
}

export async function placeGauge(picture: ViewerPicture, x: number, y: number): Promise<void> {
  const { kind, start } = usePlacing.getState();
  const [{ panel }] = picture.panelFrames;
  const { view } = panel;
  const clicked = pointAt(picture, x, y);
  if (!kind || !clicked) return;
  const { scene } = view;
  const unit = bareLength(scene);
  const decimals = Math.max(0, Math.min(12, -Math.floor(Math.log10(view.dx / unit / 2))));
  const point = inScene(scene, clicked).map((x) => Number((x / unit).toFixed(decimals)));
  const takesTwo = kind === "profile" || kind === "volume" || kind === "moment";
  if (takesTwo && (!start || String(start) === String(point))) return usePlacing.setState({ start: point });
  usePlacing.setState({ kind: null, start: null });
  const bodyNear = (place: number[]) =>
    request("wallNear", { address: panel.place, point: place.map((x) => x * unit) });
  const places = {
    height: () => point.toSpliced(scene.up.axis, 1),
    profile: () => `speed:${start},${point}`,
    volume: () => `${start},${point}`,
    force: () => bodyNear(point),
    moment: async () => `${await bodyNear(start ?? point)}:${point}`,
  };
  const place = kind in places ? await places[kind as keyof typeof places]() : point;
  changeGauges(view, (gauges) => [...gauges, `${kind}:${place}`]);
}
