import { Crosshair, X } from "lucide-react";
import { figure, inScene, labelled, short, shownUnit } from "../../../api/contract.ts";
import { useViewer } from "../../store/viewer.ts";
import { Button, IconButton } from "../../ui/Button.tsx";
import { fieldLabel, typeName } from "../../ui/colours.ts";
import { type Fact, FactList } from "../../ui/FactList.tsx";
import { hasParticle, positionOf, type ViewerPicture } from "../../ui/player/picture.ts";

/** The selected particle's values in each panel. */
export interface Reading {
  title: string;
  type: string;
  panels: { key: string; label: string; escaped: boolean; values: Fact[] }[];
}

export function readParticle(picture: ViewerPicture): Reading | null {
  const { selected } = picture.look;
  if (!selected) return null;
  const panelFrames = picture.panelFrames.filter((panelFrame) => hasParticle(picture, panelFrame));
  const { particle } = selected;
  const { ids, types, scene } = panelFrames[0].panel.view;
  const { factor } = shownUnit(scene, "m");
  return {
    title: `Particle ${ids[particle]}`,
    type: typeName(types[particle]),
    panels: panelFrames.map((panelFrame) => ({
      key: panelFrame.panel.key,
      label: panelFrame.panel.label,
      escaped: panelFrame.frame.leaked[particle] === 1,
      values: [
        [
          labelled(scene, "Position", "m"),
          inScene(scene, positionOf(panelFrame, particle))
            .map((x) => short(x * factor, scene.origin.some(Boolean) ? 6 : 4))
            .join(", "),
        ],
        [fieldLabel("density", scene), panelFrame.frame.density[particle].toFixed(4)],
        [fieldLabel("speed", scene), figure(panelFrame.frame.speed[particle])],
        [fieldLabel("error", scene), figure(panelFrame.frame.error[particle])],
        ["Neighbours", String(panelFrame.frame.neighbours[particle])],
        ...(["pressure", "vorticity"] as const).flatMap((name): Fact[] => {
          const values = panelFrame.frame[name];
          return values ? [[fieldLabel(name, scene), figure(values[particle])]] : [];
        }),
      ],
    })),
  };
}

export function Inspector({ reading }: { reading: Reading }) {
  const follow = useViewer((state) => state.follow);
  return (
    <section className="inspector stack" aria-label="Selected particle">
      <div className="row">
        <h2>{reading.title}</h2>
        <span className="badge">{reading.type}</span>
        <span className="grow" />
        <IconButton
          icon={X}
          label="Deselect the particle"
          onClick={() => useViewer.setState({ selected: null, follow: false })}
        />
      </div>
      <Button icon={Crosshair} aria-pressed={follow} onClick={() => useViewer.setState({ follow: !follow })}>
        Follow with the camera
      </Button>
      {reading.panels.map(({ key, label, escaped, values }) => (
        <div key={key}>
          <div className="row">
            <h3 className="grow clip">{label}</h3>
            {escaped && <span className="badge error">Through a wall</span>}
          </div>
          <FactList facts={values} />
        </div>
      ))}
    </section>
  );
}
