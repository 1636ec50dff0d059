import { Crosshair, X } from "lucide-react";
import { figure, short } from "../../../api/contract.ts";
import { useViewer } from "../../store/viewer.ts";
import { Button, IconButton } from "../../ui/Button.tsx";
import { FIELDS, typeName } from "../../ui/colours.ts";
import { type Fact, FactList } from "../../ui/FactList.tsx";
import { positionOf, type ViewerPicture } from "./picture.ts";

/** The selected particle's values in each panel. */
export interface Reading {
  title: string;
  type: string;
  panels: { key: string; label: string; escaped: boolean; values: Fact[] }[];
}

export function readParticle({ panelFrames, look: { selected } }: ViewerPicture): Reading | null {
  if (!selected) return null;
  const { particle } = selected;
  const { ids, types, domain, origin } = panelFrames[0].panel.view;
  return {
    title: `Particle ${ids[particle]}`,
    type: typeName(types[particle]),
    panels: panelFrames.map((panelFrame) => ({
      key: panelFrame.panel.key,
      label: panelFrame.panel.label,
      escaped: panelFrame.frame.leaked[particle] === 1,
      values: [
        [
          "Position",
          positionOf(panelFrame, particle)
            .slice(0, domain.dim)
            .map((x, axis) => short(x - origin[axis], 4))
            .join(", "),
        ],
        ["Density", panelFrame.frame.density[particle].toFixed(4)],
        ["Speed", figure(panelFrame.frame.speed[particle])],
        ["Position error", figure(panelFrame.frame.error[particle])],
        ["Neighbours", String(panelFrame.frame.neighbours[particle])],
        ...(["pressure", "vorticity"] as const).flatMap((name): Fact[] => {
          const values = panelFrame.frame[name];
          return values ? [[FIELDS[name].label, figure(values[particle])]] : [];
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
