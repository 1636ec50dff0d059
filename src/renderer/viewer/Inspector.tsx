import { Crosshair, X } from "lucide-react";
import { figure, short } from "../../api/contract.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { type Fact, FactList } from "../ui/FactList.tsx";
import { typeName } from "./colours.ts";
import { type Picture, positionOf } from "./picture.ts";
import { useViewer } from "./store.ts";

/** The selected particle's values in each panel. */
export interface Reading {
  title: string;
  type: string;
  panels: { key: string; label: string; escaped: boolean; values: Fact[] }[];
}

export function readParticle({ shots, look: { selected } }: Picture): Reading | null {
  if (!selected) return null;
  const { particle } = selected;
  const { ids, types, domain } = shots[0].panel.view;
  return {
    title: `Particle ${ids[particle]}`,
    type: typeName(types[particle]),
    panels: shots.map((shot) => ({
      key: shot.panel.key,
      label: shot.panel.label,
      escaped: shot.frame.leaked[particle] === 1,
      values: [
        [
          "Position",
          positionOf(shot, particle)
            .slice(0, domain.dim)
            .map((x) => short(x, 4))
            .join(", "),
        ],
        ["Density", shot.frame.density[particle].toFixed(4)],
        ["Speed", figure(shot.frame.speed[particle])],
        ["Position error", figure(shot.frame.error[particle])],
        ["Neighbours", String(shot.frame.neighbours[particle])],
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
